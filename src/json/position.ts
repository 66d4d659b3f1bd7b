import type { Position } from "../core/errors.js";

/** The line and column of an offset. A line may end in LF, CR LF or CR. */
export function positionInText(text: string, offset: number): Required<Position> {
  let line = 1;
  let lineStart = 0;
  for (let i = 0; i < offset; i++) {
    const character = text[i];
    if (character === "\n" || (character === "\r" && text[i + 1] !== "\n")) {
      line++;
      lineStart = i + 1;
    }
  }
  return { offset, line, column: offset - lineStart + 1 };
}
