import { type Mark, Reader } from "./reader.js";

/** A container is remembered if passing over it again would cover at least this much input. */
const REMEMBER_FROM = 128;

interface OffsetMark {
  pos: number;
  depth: number;
  atKey: boolean;
}

/** A reader that moves through bytes or text by offset. */
export abstract class OffsetReader extends Reader {
  /** @internal The offset of what comes next. */
  pos = 0;
  /** @internal The offset of the value that was begun last, for errors. */
  start = 0;
  /** Where skipped containers end. Looking ahead at each level of nesting would otherwise multiply the time. */
  private containerEnds: Map<number, number> | undefined = undefined;

  /** {@inheritDoc Reader.mark} */
  mark(): Mark {
    return { pos: this.pos, depth: this.depth, atKey: this.atKey } satisfies OffsetMark;
  }

  /** {@inheritDoc Reader.rewind} */
  rewind(mark: Mark): void {
    ({ pos: this.pos, depth: this.depth, atKey: this.atKey } = mark as OffsetMark);
  }

  /** {@inheritDoc Reader.progress} */
  progress(): unknown {
    return this.pos;
  }

  /** {@inheritDoc Reader.skip} */
  skip(): void {
    this.skipRemembering();
  }

  /** @internal Goes back to the start of the same input. */
  startOver(): void {
    this.restart();
  }

  /** Throws unless the input has been read to its end. */
  abstract expectEnd(): void;

  /** Passes over a value that is not a container, after `peek` has found it. */
  protected abstract skipScalar(): void;

  /** {@inheritDoc Reader.restart} */
  protected override restart(): void {
    super.restart();
    this.pos = this.start = 0;
    this.containerEnds = undefined;
  }

  /** Skips a value, and returns how much of it lies in remembered containers. */
  private skipRemembering(): number {
    const kind = this.peek();
    if (kind !== "array" && kind !== "object") {
      this.skipScalar();
      return 0;
    }
    const start = this.pos;
    const end = this.containerEnds?.get(start);
    if (end) return (this.pos = end) - start;
    let remembered = 0;
    if (kind === "array") {
      for (let i = 0, n = this.beginArray(); this.hasElement(i, n); i++) remembered += this.skipRemembering();
    } else {
      for (let i = 0, n = this.beginObject(); this.hasMember(i, n); i++) {
        remembered += this.skipRemembering() + this.skipRemembering();
      }
    }
    if (this.pos - start - remembered < REMEMBER_FROM) return remembered;
    (this.containerEnds ??= new Map()).set(start, this.pos);
    return this.pos - start;
  }
}
