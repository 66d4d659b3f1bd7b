import { type BinaryInput, toBytes } from "../core/bytes.js";
import type { Position } from "../core/errors.js";
import type { ResolvedOptions } from "../core/options.js";
import { failOnDepth, failOnSize } from "../core/reader.js";
import { ARRAY_HINT, type OnValue, type Splitter } from "../core/splitter.js";
import {
  APOSTROPHE,
  BACKSLASH,
  CARRIAGE_RETURN,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  isLineEnd,
  isSpace,
  LINE_FEED,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
  STAR,
} from "./characters.js";
import { ChunkDecoder } from "./text-decoder.js";

type State = "between" | "word" | "string" | "escape" | "slash" | "lineComment" | "blockComment" | "blockCommentStar";

/** Splits a stream of JSON values: JSON Lines, or any values one after another. */
export class JsonSplitter implements Splitter {
  private readonly decoder = new ChunkDecoder();
  private state: State = "between";
  private depth = 0;
  private closingQuote = QUOTE;
  /** The start of the current value, from earlier chunks. */
  private held = "";
  private origin: Position | undefined;
  private offset = 0;
  private line = 1;
  private lineStart = 0;
  private previous = 0;

  constructor(private readonly options: ResolvedOptions) {}

  push(chunk: BinaryInput | string, onValue: OnValue): void {
    const locate = (valid: string): Position => {
      this.scan(valid, onValue);
      return this.position();
    };
    this.scan(typeof chunk === "string" ? chunk : this.decoder.decode(toBytes(chunk), false, locate), onValue);
  }

  end(onValue: OnValue): void {
    this.scan(this.decoder.decode(new Uint8Array(0), true), onValue);
    if (this.origin && (this.depth || this.state !== "lineComment")) this.emit("", onValue);
  }

  private scan(text: string, onValue: OnValue): void {
    let start = 0;
    for (let i = 0; i < text.length; i++, this.offset++) {
      const code = text.charCodeAt(i);
      if (this.state === "word" && (isSpace(code) || /["'/[{]/.test(text[i]))) this.emit(text.slice(start, i), onValue);
      if (!this.origin && !isSpace(code)) {
        this.origin = this.position();
        start = i;
      }
      if (this.origin && this.step(code)) this.emit(text.slice(start, i + 1), onValue);
      if (code === CARRIAGE_RETURN || (code === LINE_FEED && this.previous !== CARRIAGE_RETURN)) this.line++;
      if (code === CARRIAGE_RETURN || code === LINE_FEED) this.lineStart = this.offset + 1;
      this.previous = code;
    }
    if (this.origin) this.held += text.slice(start);
    const { maxBytes } = this.options.limits;
    if (this.held.length > maxBytes) failOnSize(maxBytes, this.held[0] === "[" ? ARRAY_HINT : "");
  }

  private position(): Position {
    return { offset: this.offset, line: this.line, column: this.offset - this.lineStart + 1 };
  }

  /** Takes one character, and tells whether the outermost value ends with it. */
  private step(code: number): boolean {
    switch (this.state) {
      case "between":
        return this.stepBetweenTokens(code);
      case "string":
        if (code === BACKSLASH) this.state = "escape";
        // A raw line break is an error; ending here lets the reader say so now, not when the stream ends.
        if (code !== this.closingQuote) return code === LINE_FEED;
        this.state = "between";
        return !this.depth;
      case "escape":
        this.state = "string";
        break;
      case "slash":
        if (this.options.strict || (code !== SLASH && code !== STAR)) return true;
        this.state = code === SLASH ? "lineComment" : "blockComment";
        break;
      case "lineComment":
        if (isLineEnd(code)) this.endComment();
        break;
      case "blockComment":
      case "blockCommentStar":
        if (this.state === "blockCommentStar" && code === SLASH) this.endComment();
        else this.state = code === STAR ? "blockCommentStar" : "blockComment";
    }
    return false;
  }

  private stepBetweenTokens(code: number): boolean {
    if (code === CLOSE_BRACE || code === CLOSE_BRACKET) return --this.depth <= 0;
    if (code === OPEN_BRACE || code === OPEN_BRACKET) {
      if (++this.depth > this.options.limits.maxDepth) failOnDepth(this.options.limits.maxDepth);
    } else if (code === QUOTE || code === APOSTROPHE) {
      this.state = "string";
      this.closingQuote = code;
    } else if (code === SLASH) this.state = "slash";
    else if (!this.depth) this.state = "word";
    return false;
  }

  private endComment(): void {
    this.state = "between";
    if (this.depth) return;
    this.origin = undefined;
    this.held = "";
  }

  private emit(last: string, onValue: OnValue): void {
    const { held, origin = {} } = this;
    this.state = "between";
    this.depth = 0;
    this.held = "";
    this.origin = undefined;
    onValue(held + last, origin);
  }
}
