import { ByteWriter } from "../core/byte-writer.js";
import type { SerializationContext } from "../core/context.js";
import { outOfRange } from "../core/errors.js";
import type { Key } from "../core/key.js";
import { Timestamp } from "../core/timestamp.js";
import { encodeUtf8 } from "../core/utf8.js";
import { encodeRegistered, MsgPackExtension } from "../values/extension.js";
import { encodeDotNet } from "./dotnet-extensions.js";
import {
  MAX_SCALAR_SIZE,
  MAX_SHORT_STRING_SIZE,
  prepareKey,
  putAsciiText,
  putContainerHeader,
  putInteger,
  putLength,
  putShortString,
  putStringHeader,
  stringHeaderSize,
} from "./encode.js";
import { BIN8, EXT8, FALSE, FIXARRAY, FIXEXT1, FIXMAP, FLOAT32, FLOAT64, INT64, NIL, TRUE, UINT64 } from "./tags.js";
import { putTimestamp, TIMESTAMP_CODE, timestampSize } from "./timestamp-extension.js";

/** A map whose count is not known yet. Its header is put in when it ends. */
interface OpenMap {
  readonly depth: number;
  readonly start: number;
  readonly outer: OpenMap | undefined;
  count: number;
}

/** Writes standard, big-endian MessagePack. */
export class MsgPackWriter extends ByteWriter {
  /** {@inheritDoc Writer.isText} */
  readonly isText: boolean = false;
  private readonly isDotNet: boolean;
  private open: OpenMap | undefined = undefined;

  constructor(context: SerializationContext) {
    super(context);
    this.isDotNet = context.options.dialect === "gamedevware";
  }

  /** {@inheritDoc Writer.writeNull} */
  writeNull(): void {
    this.writeByte(NIL);
  }

  /** {@inheritDoc Writer.writeBoolean} */
  writeBoolean(value: boolean): void {
    this.writeByte(value ? TRUE : FALSE);
  }

  /** {@inheritDoc Writer.writeInteger} */
  writeInteger(value: number | bigint, unsigned?: boolean): void {
    const pos = this.reserve(MAX_SCALAR_SIZE);
    const signed = this.isDotNet && !unsigned;
    const number = typeof value === "number" ? value : Number(value);
    if (Number.isSafeInteger(number)) {
      this.pos = putInteger(this.view, pos, number, signed);
      return;
    }
    if (typeof value !== "bigint") outOfRange("a safe integer", value);
    const fitsSigned = BigInt.asIntN(64, value) === value;
    if (!fitsSigned && BigInt.asUintN(64, value) !== value) outOfRange("an integer of 64 bits", value);
    this.bytes[pos] = value < 0 || (signed && fitsSigned) ? INT64 : UINT64;
    this.view.setBigInt64(pos + 1, value);
    this.pos = pos + 9;
  }

  /** {@inheritDoc Writer.writeFloat32} */
  writeFloat32(value: number): void {
    const pos = this.reserve(5);
    this.bytes[pos] = FLOAT32;
    if (value === value) this.view.setFloat32(pos + 1, value);
    else this.putNaN(pos + 1, 0x7fc00000);
    this.pos = pos + 5;
  }

  /** {@inheritDoc Writer.writeFloat64} */
  writeFloat64(value: number): void {
    const pos = this.reserve(9);
    this.bytes[pos] = FLOAT64;
    this.view.setFloat64(pos + 1, value === value ? value : 0);
    if (value !== value) this.putNaN(pos + 1, 0x7ff80000);
    this.pos = pos + 9;
  }

  /** {@inheritDoc Writer.writeString} */
  writeString(value: string): void {
    const pos = this.reserve(MAX_SHORT_STRING_SIZE);
    const end = putShortString(this.bytes, this.view, pos, value);
    if (end) this.pos = end;
    else this.writeAnyString(value);
  }

  /** {@inheritDoc Writer.writeBytes} */
  override writeBytes(value: Uint8Array): void {
    const pos = this.reserve(5);
    this.pos = putLength(this.view, pos, BIN8, value.length);
    this.append(value);
  }

  /** {@inheritDoc Writer.writeExtension} */
  override writeExtension(value: unknown): void {
    if (value instanceof Timestamp && value.offset === undefined && !this.isDotNet) {
      const size = timestampSize(value);
      this.writeExtensionHeader(TIMESTAMP_CODE, size);
      const pos = this.reserve(size);
      putTimestamp(this.view, pos, size, value);
      this.pos = pos + size;
      return;
    }
    const extension = encodeDotNet(encodeRegistered(this.context, value));
    if (!(extension instanceof MsgPackExtension)) return super.writeExtension(value);
    this.writeExtensionHeader(extension.type, extension.data.length);
    this.append(extension.data);
  }

  /** {@inheritDoc Writer.beginArray} */
  beginArray(length: number): void {
    this.beginContainer(FIXARRAY, length);
  }

  /** {@inheritDoc Writer.endArray} */
  endArray(): void {
    this.depth--;
  }

  /** {@inheritDoc Writer.beginObject} */
  beginObject(count?: number): void {
    this.beginContainer(FIXMAP, count ?? 0);
    if (count === undefined) this.open = { depth: this.depth, start: this.pos - 1, outer: this.open, count: 0 };
  }

  /** {@inheritDoc Writer.writeKey} */
  writeKey(key: string): void {
    this.countKey();
    this.writeString(key);
  }

  /** @internal */
  override writeKnownKey(key: Key): void {
    this.countKey();
    const length = key.encodedLength || prepareKey(key);
    const pos = this.reserve(length + 3);
    const { words } = key;
    const { view } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(pos + 4 * i, words[i]);
    this.pos = pos + length;
  }

  /** {@inheritDoc Writer.endObject} */
  endObject(): void {
    const { open } = this;
    if (open !== undefined && open.depth === this.depth) {
      const growth = open.count < 16 ? 0 : open.count < 0x10000 ? 2 : 4;
      const end = this.reserve(growth);
      if (growth) this.bytes.copyWithin(open.start + 1 + growth, open.start + 1, end);
      putContainerHeader(this.view, open.start, FIXMAP, open.count);
      this.pos = end + growth;
      this.open = open.outer;
    }
    this.depth--;
  }

  /** {@inheritDoc ByteWriter.reset} */
  override reset(): void {
    super.reset();
    this.open = undefined;
  }

  /** @internal */
  override checkpoint(): () => void {
    const { open } = this;
    const undo = super.checkpoint();
    return () => {
      undo();
      this.open = open;
    };
  }

  /** {@inheritDoc ByteWriter.canFlush} */
  protected override canFlush(): boolean {
    return !this.open && super.canFlush();
  }

  private countKey(): void {
    const { open } = this;
    if (open !== undefined && open.depth === this.depth) open.count++;
  }

  private beginContainer(fixTag: number, count: number): void {
    this.enter();
    const pos = this.reserve(5);
    this.pos = putContainerHeader(this.view, pos, fixTag, count);
  }

  /** A NaN's bits depend on where it came from, so one pattern is written for all. .NET's has the sign bit. */
  private putNaN(pos: number, firstWord: number): void {
    this.view.setInt32(pos, firstWord | (+this.isDotNet << 31));
  }

  /** @internal Writes a string of any length. */
  writeAnyString(value: string): void {
    this.checkSize(this.pos + value.length);
    const pos = this.reserve(value.length * 3 + 5);
    // The header depends on the length in bytes: guess ASCII, and move the text if the guess was wrong.
    const guess = pos + stringHeaderSize(value.length);
    const end = typeof TextEncoder === "function" ? 0 : putAsciiText(this.bytes, this.view, guess, value);
    const length = (end || encodeUtf8(value, this.bytes, guess)) - guess;
    const start = pos + stringHeaderSize(length);
    if (start !== guess) this.bytes.copyWithin(start, guess, guess + length);
    this.pos = putStringHeader(this.view, pos, length) + length;
  }

  private writeExtensionHeader(code: number, size: number): void {
    const pos = this.reserve(5);
    if (size && size <= 16 && !(size & (size - 1))) this.writeByte(FIXEXT1 + 31 - Math.clz32(size));
    else this.pos = putLength(this.view, pos, EXT8, size);
    this.writeByte(code);
  }
}
