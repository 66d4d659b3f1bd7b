import { ByteWriter } from "../core/byte-writer.js";
import type { SerializationContext } from "../core/context.js";
import { mismatch, outOfRange } from "../core/errors.js";
import { MAX_EXACT, shortestFloat32 } from "../core/numbers.js";
import { decodeUtf8, encodeUtf8, toWellFormed } from "../core/utf8.js";
import { CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, SPACE } from "./characters.js";
import { MAX_NUMBER_SIZE, MAX_SIMPLE_STRING_SIZE, putFloat32, putNumber, putSimpleString } from "./encode.js";

// What stands before the place that is written next.
export const AFTER_KEY = 0;
const AFTER_OPENING = 1;
export const AFTER_VALUE = 2;

/** A string as JSON has it. Half of a surrogate pair becomes U+FFFD, as it does in MessagePack. */
export function quoteString(text: string): string {
  return JSON.stringify(toWellFormed(text));
}

/** Writes RFC 8259 JSON as UTF-8. */
export class JsonWriter extends ByteWriter {
  /** {@inheritDoc Writer.isText} */
  readonly isText: boolean = true;
  /** @internal */
  state: number = AFTER_KEY;
  /** One level of indentation, or `undefined` if all goes on one line. */
  private readonly indent: string | undefined;
  private readonly isDotNet: boolean;
  /** Raw text that is the whole output, kept as it is in case that is wanted as text again. */
  private whole: string | undefined = undefined;

  constructor(context: SerializationContext) {
    super(context);
    const { formatting = "none", indent = 2, dialect } = context.options;
    const level = typeof indent === "number" ? " ".repeat(indent) : indent;
    if (/[^ \t]/.test(level)) mismatch("an indent of spaces or tabs", level, "unsupported");
    this.indent = formatting === "none" ? undefined : formatting === "lines" ? "" : level;
    this.isDotNet = dialect === "gamedevware";
  }

  /** The output as text. */
  override toString(): string {
    return this.whole ?? decodeUtf8(this.output(), 0, this.pos);
  }

  /** @internal */
  override output(): Uint8Array {
    const { whole } = this;
    this.whole = undefined;
    if (whole !== undefined) this.writeText(whole);
    return super.output();
  }

  /** {@inheritDoc Writer.writeNull} */
  writeNull(): void {
    this.writeRaw("null");
  }

  /** {@inheritDoc Writer.writeBoolean} */
  writeBoolean(value: boolean): void {
    this.writeRaw(value ? "true" : "false");
  }

  /** {@inheritDoc Writer.writeInteger} */
  writeInteger(value: number | bigint): void {
    if (typeof value === "number")
      return Number.isSafeInteger(value) ? this.writeFloat64(value + 0) : outOfRange("a safe integer", value);
    // Other parsers would round a bare integer this large. C# quotes only the positive ones.
    if (value > MAX_EXACT || (value < -MAX_EXACT && !this.isDotNet)) this.writeString(String(value));
    else this.writeRaw(String(value));
  }

  /** {@inheritDoc Writer.writeFloat32} */
  writeFloat32(value: number): void {
    const rounded = Math.fround(value);
    if (!(Math.abs(rounded) < MAX_EXACT)) return this.writeFloat64(shortestFloat32(rounded));
    const pos = this.beginValue(MAX_NUMBER_SIZE);
    this.pos = putFloat32(this.bytes, pos, rounded);
  }

  /** {@inheritDoc Writer.writeFloat64} */
  writeFloat64(value: number): void {
    if (!isFinite(value)) return this.writeString(String(value));
    if (this.isDotNet && value > MAX_EXACT) return this.writeString(value.toExponential().toUpperCase());
    const pos = this.beginValue(MAX_NUMBER_SIZE);
    this.pos = putNumber(this.bytes, pos, value);
  }

  /** {@inheritDoc Writer.writeString} */
  writeString(value: string): void {
    const pos = this.beginValue(MAX_SIMPLE_STRING_SIZE);
    const end = putSimpleString(this.bytes, pos, value);
    if (end) this.pos = end;
    // That library's reader takes the `\"` at the end of `"C:\\"` for an escape.
    else this.writeText(this.isDotNet ? quoteString(value).replace(/\\\\/g, "\\u005C") : quoteString(value));
  }

  /** {@inheritDoc Writer.writeRaw} */
  override writeRaw(json: string): void {
    this.beginValue(0);
    const isWhole = !this.depth && !this.pos && this.whole === undefined;
    if (isWhole && json.length * 3 < this.context.options.limits.maxBytes) this.whole = json;
    else this.writeText(json);
  }

  /** {@inheritDoc Writer.beginArray} */
  beginArray(): void {
    this.open(OPEN_BRACKET);
  }

  /** {@inheritDoc Writer.endArray} */
  endArray(): void {
    this.close(CLOSE_BRACKET);
  }

  /** {@inheritDoc Writer.beginObject} */
  beginObject(): void {
    this.open(OPEN_BRACE);
  }

  /** {@inheritDoc Writer.writeKey} */
  writeKey(key: string): void {
    this.writeString(key);
    this.writeByte(COLON);
    if (this.indent) this.writeByte(SPACE);
    this.state = AFTER_KEY;
  }

  /** {@inheritDoc Writer.endObject} */
  endObject(): void {
    this.close(CLOSE_BRACE);
  }

  /** {@inheritDoc ByteWriter.reset} */
  override reset(): void {
    super.reset();
    this.whole = undefined;
    this.state = AFTER_KEY;
  }

  /** @internal */
  override checkpoint(): () => void {
    const { state } = this;
    const undo = super.checkpoint();
    return () => {
      undo();
      this.state = state;
      this.whole = undefined;
    };
  }

  /** @internal Writes what separates the next value from the last, and makes room for it. */
  beginValue(length: number): number {
    if (this.state === AFTER_VALUE) this.writeByte(COMMA);
    if (this.indent !== undefined && this.state !== AFTER_KEY) this.breakLine();
    this.state = AFTER_VALUE;
    return this.reserve(length);
  }

  private open(bracket: number): void {
    this.beginValue(0);
    this.enter();
    this.writeByte(bracket);
    this.state = AFTER_OPENING;
  }

  private close(bracket: number): void {
    this.depth--;
    if (this.indent !== undefined && this.state !== AFTER_OPENING) this.breakLine();
    this.writeByte(bracket);
    this.state = AFTER_VALUE;
  }

  private breakLine(): void {
    this.writeText(`\n${this.indent?.repeat(this.depth)}`);
  }

  private writeText(text: string): void {
    this.checkSize(this.pos + text.length);
    const pos = this.reserve(text.length * 3);
    this.pos = encodeUtf8(text, this.bytes, pos);
  }
}
