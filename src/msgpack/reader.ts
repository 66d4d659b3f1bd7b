import { type BinaryInput, copyBytes, toBytes, viewOf } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail, type Position } from "../core/errors.js";
import type { Key } from "../core/key.js";
import { narrowInteger, toBigInt, WORD_RANGE } from "../core/numbers.js";
import { OffsetReader } from "../core/offset-reader.js";
import { failOnSize, type ValueKind } from "../core/reader.js";
import { decodeUtf8 } from "../core/utf8.js";
import { extensionNumbered, MsgPackExtension } from "../values/extension.js";
import { decodeDotNet } from "./dotnet-extensions.js";
import { prepareKey } from "./encode.js";
import { decodeShortString } from "./string-cache.js";
import {
  FALSE,
  FIXARRAY,
  FIXEXT1,
  FIXMAP,
  FIXSTR,
  FLOAT32,
  FLOAT64,
  impliedLength,
  INT64,
  INT8,
  KINDS,
  lengthWidth,
  NEGATIVE_FIXINT,
  SIZES,
  TRUE,
  UINT64,
  UINT8,
} from "./tags.js";
import { getTimestamp, TIMESTAMP_CODE } from "./timestamp-extension.js";

/** Input up to this size is copied, which is quicker than making a `DataView` of it, and allocates nothing. */
const SCRATCH_SIZE = 2048;

/** How far `lacksMember` looks. It remembers nothing, so each level of nesting may look again. */
const GLANCE_SIZE = 256;

/** Reads MessagePack: the standard, or with `endianness: "little"` that of GameDevWare.Serialization 1.x. */
export class MsgPackReader extends OffsetReader {
  /** {@inheritDoc Reader.isText} */
  readonly isText: boolean = false;
  private readonly scratch = new Uint8Array(SCRATCH_SIZE);
  private readonly scratchView = viewOf(this.scratch);
  /** @internal */
  bytes: Uint8Array = this.scratch;
  /** @internal */
  view: DataView = this.scratchView;
  /** @internal The length of the input; `bytes` may be longer. */
  end = 0;
  private readonly littleEndian: boolean;

  constructor(context: SerializationContext, input?: BinaryInput) {
    super(context);
    this.littleEndian = context.options.endianness === "little";
    if (input) this.reset(input);
  }

  /** Starts on another input. */
  reset(input: BinaryInput): void {
    this.release();
    const bytes = toBytes(input);
    const { length } = bytes;
    const { maxBytes } = this.context.options.limits;
    if (length > maxBytes) failOnSize(maxBytes);
    this.end = length;
    if (length <= SCRATCH_SIZE) this.scratch.set(bytes);
    else {
      this.view = viewOf(bytes);
      // A plain Uint8Array, so that Node's Buffer does not make every access polymorphic.
      this.bytes = toBytes(this.view);
    }
  }

  /** @internal Lets go of the input. */
  release(): void {
    this.restart();
    this.bytes = this.scratch;
    this.view = this.scratchView;
    this.end = 0;
  }

  /** {@inheritDoc Reader.peek} */
  peek(): ValueKind {
    const tag = this.nextTag();
    const { bytes, pos } = this;
    // msgpackr and notepack write JavaScript's undefined as one zero byte of extension type 0.
    if (tag === FIXEXT1 && pos + 3 <= this.end && !bytes[pos + 1] && !bytes[pos + 2]) return "undefined";
    return KINDS[tag] ?? fail("syntax", "The byte 0xc1 is not MessagePack");
  }

  /** {@inheritDoc Reader.readBoolean} */
  readBoolean(): boolean {
    const tag = this.nextTag();
    if (tag !== TRUE && tag !== FALSE) this.unexpected("boolean");
    this.pos++;
    return tag === TRUE;
  }

  /** {@inheritDoc Reader.readNumeric} */
  readNumeric(expected?: string): number | bigint {
    const tag = this.nextTag();
    if (tag < FIXMAP) {
      this.pos++;
      return tag;
    }
    const { view, littleEndian } = this;
    switch (tag) {
      case FLOAT32:
        return view.getFloat32(this.takeAfterTag(4), littleEndian);
      case FLOAT64:
        return view.getFloat64(this.takeAfterTag(8), littleEndian);
      case UINT8:
        return view.getUint8(this.takeAfterTag(1));
      case UINT8 + 1:
        return view.getUint16(this.takeAfterTag(2), littleEndian);
      case UINT8 + 2:
        return view.getUint32(this.takeAfterTag(4), littleEndian);
    }
    return this.readRareNumeric(tag, expected);
  }

  /** {@inheritDoc Reader.readString} */
  readString(expected = "string"): string {
    const tag = this.nextTag();
    if ((tag & 0xe0) === FIXSTR) return decodeShortString(this.bytes, this.view, this.take(1 + (tag & 31)), this.pos);
    const length = this.readHeader("string", expected);
    return decodeUtf8(this.bytes, this.take(length), this.pos);
  }

  /** @internal */
  override readName(): string {
    return (this.nextTag() & 0xe0) === FIXSTR ? this.readString() : super.readName();
  }

  /** {@inheritDoc Reader.readBytes} */
  override readBytes(): Uint8Array {
    if (this.peek() !== "bytes") return super.readBytes();
    return copyBytes(this.bytes, this.take(this.readHeader("bytes", "bytes")), this.pos);
  }

  /** {@inheritDoc Reader.readExtension} */
  override readExtension(): unknown {
    const size = this.readHeader("extension", "an extension");
    const start = this.take(size + 1) + 1;
    const code = this.view.getInt8(start - 1);
    if (code === TIMESTAMP_CODE) return getTimestamp(this.view, start, size);
    const data = copyBytes(this.bytes, start, this.pos);
    const registered = extensionNumbered(this.context, code);
    if (registered) return registered.decode(data);
    return decodeDotNet(code, data, this.littleEndian) ?? new MsgPackExtension(code, data);
  }

  /** {@inheritDoc Reader.beginArray} */
  beginArray(): number {
    const tag = this.nextTag();
    return this.enterContainer(
      (tag & 0xf0) === FIXARRAY ? this.fixCount(tag) : this.readHeader("array", "an array"),
      1,
    );
  }

  /** {@inheritDoc Reader.beginObject} */
  beginObject(): number {
    const tag = this.nextTag();
    return this.enterContainer(
      (tag & 0xf0) === FIXMAP ? this.fixCount(tag) : this.readHeader("object", "an object"),
      2,
    );
  }

  /** {@inheritDoc Reader.hasElement} */
  hasElement(index: number, length: number): boolean {
    if (index < length) return true;
    this.start = this.pos;
    this.depth--;
    return false;
  }

  /** {@inheritDoc Reader.hasMember} */
  hasMember(index: number, count: number): boolean {
    return this.hasElement(index, count);
  }

  /** @internal */
  override matchKey(key: Key, index: number, count: number): boolean {
    const length = key.encodedLength || prepareKey(key);
    const { pos, view } = this;
    const { words } = key;
    const last = words.length - 1;
    if (index >= count || pos + length > this.end || pos + 4 * last + 4 > this.bytes.length) return false;
    for (let i = 0; i < last; i++) if (view.getInt32(pos + 4 * i) !== words[i]) return false;
    if ((view.getInt32(pos + 4 * last) ^ words[last]) >>> (-8 * length)) return false;
    // The value may be `undefined`, which makes the member count as absent.
    if (this.bytes[pos + length] === FIXEXT1) return false;
    this.pos = pos + length;
    return true;
  }

  /** @internal */
  override leadingName(key: Key): string | undefined {
    const { bytes, pos } = this;
    if ((bytes[pos] & 0xf0) !== FIXMAP || pos >= this.end) return undefined;
    this.pos++;
    const start = this.matchKey(key, 0, bytes[pos] & 15) ? this.pos : this.end;
    const end = start + 1 + (bytes[start] & 31);
    this.pos = pos;
    if ((bytes[start] & 0xe0) !== FIXSTR || end > this.end) return undefined;
    this.start = start;
    return decodeShortString(bytes, this.view, start, end);
  }

  /** @internal */
  override lacksMember({ utf8 }: Key): boolean {
    const { bytes, end } = this;
    let pos = this.pos + 1;
    if ((bytes[pos - 1] & 0xf0) !== FIXMAP) return false;
    const limit = Math.min(end, pos + GLANCE_SIZE);
    for (let count = bytes[pos - 1] & 15; count > 0; count--) {
      const keyTag = bytes[pos];
      if ((keyTag & 0xe0) !== FIXSTR || ((keyTag & 31) === utf8.length && bytes[pos + 1] === utf8[0])) return false;
      pos += 1 + (keyTag & 31);
      for (let owed = 1; owed > 0; owed--) {
        const tag = pos < limit ? bytes[pos] : 0;
        if (pos >= limit || !SIZES[tag]) return false;
        if (tag >= FIXMAP && tag < FIXSTR) owed += (tag & 15) * (tag < FIXARRAY ? 2 : 1);
        pos += SIZES[tag];
      }
    }
    return pos <= end;
  }

  /** {@inheritDoc Reader.position} */
  override position(): Position {
    return { offset: this.start };
  }

  /** @internal */
  isAtEnd(): boolean {
    return this.pos === this.end;
  }

  /** {@inheritDoc OffsetReader.expectEnd} */
  expectEnd(): void {
    if (this.isAtEnd()) return;
    this.start = this.pos;
    fail("syntax", "There is more data after the value");
  }

  /** @internal Consumes bytes, and returns where they begin. */
  take(length: number): number {
    const { pos } = this;
    if (length > this.end - pos) this.failTruncated();
    this.pos = pos + length;
    return pos;
  }

  /** {@inheritDoc OffsetReader.skipScalar} */
  protected skipScalar(): void {
    const kind = KINDS[this.bytes[this.pos]] as ValueKind;
    this.take(this.readHeader(kind, kind) + (kind === "extension" ? 1 : 0));
  }

  private nextTag(): number {
    const pos = (this.start = this.pos);
    if (pos >= this.end) this.failTruncated();
    return this.bytes[pos];
  }

  private takeAfterTag(length: number): number {
    return this.take(length + 1) + 1;
  }

  private fixCount(tag: number): number {
    this.pos++;
    return tag & 15;
  }

  /** Consumes a tag of this kind and its length field, and returns the length. */
  private readHeader(kind: ValueKind, expected: string): number {
    const tag = this.nextTag();
    if (KINDS[tag] !== kind) this.unexpected(expected);
    const width = lengthWidth(tag);
    const pos = this.takeAfterTag(width);
    if (width < 2) return width ? this.bytes[pos] : impliedLength(tag);
    return width === 2 ? this.view.getUint16(pos, this.littleEndian) : this.view.getUint32(pos, this.littleEndian);
  }

  private enterContainer(count: number, leastBytesEach: number): number {
    if (count * leastBytesEach > this.end - this.pos) this.failTruncated();
    this.enter();
    return count;
  }

  private readRareNumeric(tag: number, expected?: string): number | bigint {
    const { view, littleEndian } = this;
    if (tag >= NEGATIVE_FIXINT) {
      this.pos++;
      // The little-endian format stores the magnitude, not the two's complement.
      return littleEndian ? NEGATIVE_FIXINT - tag : tag - 256;
    }
    if (tag < UINT8 || tag > INT64) return this.readQuotedNumeric(expected);
    const pos = this.takeAfterTag(impliedLength(tag));
    if (tag === INT8) return view.getInt8(pos);
    if (tag === INT8 + 1) return view.getInt16(pos, littleEndian);
    if (tag === INT8 + 2) return view.getInt32(pos, littleEndian);
    const highAt = littleEndian ? pos + 4 : pos;
    const high = tag === UINT64 ? view.getUint32(highAt, littleEndian) : view.getInt32(highAt, littleEndian);
    const low = view.getUint32(littleEndian ? pos : pos + 4, littleEndian);
    const value = high * WORD_RANGE + low;
    return Number.isSafeInteger(value) ? value : narrowInteger(toBigInt(high) * toBigInt(WORD_RANGE) + toBigInt(low));
  }

  private failTruncated(): never {
    fail("truncated", this.end ? "The input ends before the value does" : "The input is empty");
  }
}
