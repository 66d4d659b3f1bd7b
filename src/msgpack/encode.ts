import type { Key } from "../core/key.js";
import { WORD_RANGE } from "../core/numbers.js";
import { encodeUtf8 } from "../core/utf8.js";
import { ARRAY16, FIXSTR, INT64, INT8, STR8, UINT64, UINT8 } from "./tags.js";

// Each `put` writes at an offset that has room, and returns the end offset. The writer and generated code share them.

/** The most that a number or a header takes. */
export const MAX_SCALAR_SIZE = 9;

/** The most that `putShortString` takes. */
export const MAX_SHORT_STRING_SIZE = 94;

/** Writes 64 bits of a safe integer. */
export function putInt64(view: DataView, pos: number, value: number): void {
  view.setInt32(pos, Math.floor(value / WORD_RANGE));
  view.setUint32(pos + 4, value);
}

/** Writes a safe integer in its shortest form. With `signed`, only the signed tags are used, as C# does. */
export function putInteger(view: DataView, pos: number, value: number, signed?: boolean): number {
  if (value >= -32 && value < 128) {
    view.setInt8(pos, value);
    return pos + 1;
  }
  const isUnsigned = value > 0 && !signed;
  const magnitude = isUnsigned ? value : value < 0 ? -2 * value - 1 : 2 * value;
  const tag = isUnsigned ? UINT8 : INT8;
  if (magnitude < 0x100) {
    view.setUint16(pos, (tag << 8) | (value & 0xff));
    return pos + 2;
  }
  if (magnitude < 0x10000) {
    view.setUint8(pos, tag + 1);
    view.setUint16(pos + 1, value);
    return pos + 3;
  }
  if (magnitude < WORD_RANGE) {
    view.setUint8(pos, tag + 2);
    view.setUint32(pos + 1, value);
    return pos + 5;
  }
  view.setUint8(pos, isUnsigned ? UINT64 : INT64);
  putInt64(view, pos + 1, value);
  return pos + 9;
}

/** Writes a tag and a length of 8, 16 or 32 bits. `tag8` is the family's narrowest tag. */
export function putLength(view: DataView, pos: number, tag8: number, length: number): number {
  if (length > 0xff) return putWideLength(view, pos, tag8 + 1, length);
  view.setUint16(pos, (tag8 << 8) | length);
  return pos + 2;
}

function putWideLength(view: DataView, pos: number, tag16: number, length: number): number {
  if (length > 0xffff) {
    view.setUint8(pos, tag16 + 1);
    view.setUint32(pos + 1, length);
    return pos + 5;
  }
  view.setUint8(pos, tag16);
  view.setUint16(pos + 1, length);
  return pos + 3;
}

/** Writes the header of an array (`FIXARRAY`) or a map (`FIXMAP`). */
export function putContainerHeader(view: DataView, pos: number, fixTag: number, count: number): number {
  if (count > 15) return putWideLength(view, pos, fixTag & 16 ? ARRAY16 : ARRAY16 + 2, count);
  view.setUint8(pos, fixTag | count);
  return pos + 1;
}

/** Writes the header of a string of this many bytes. */
export function putStringHeader(view: DataView, pos: number, length: number): number {
  if (length > 31) return putLength(view, pos, STR8, length);
  view.setUint8(pos, FIXSTR | length);
  return pos + 1;
}

/** The size of the header of a string of this many bytes. */
export function stringHeaderSize(length: number): number {
  return length < 32 ? 1 : length < 0x100 ? 2 : length < 0x10000 ? 3 : 5;
}

// For the reason given in core/utf8.ts.
const charCodeAt = String.prototype.charCodeAt;

/** Writes text, four characters to a store, if it is all ASCII. Returns 0 for any other. */
export function putAsciiText(bytes: Uint8Array, view: DataView, pos: number, text: string): number {
  const { length } = text;
  let i = 0;
  for (; i + 3 < length; i += 4) {
    const a = charCodeAt.call(text, i);
    const b = charCodeAt.call(text, i + 1);
    const c = charCodeAt.call(text, i + 2);
    const d = charCodeAt.call(text, i + 3);
    if ((a | b | c | d) > 127) return 0;
    view.setInt32(pos + i, (a << 24) | (b << 16) | (c << 8) | d);
  }
  for (; i < length; i++) {
    const code = charCodeAt.call(text, i);
    if (code > 127) return 0;
    bytes[pos + i] = code;
  }
  return pos + length;
}

/** Writes a string if it is under 32 bytes. Returns 0 for any other. */
export function putShortString(bytes: Uint8Array, view: DataView, pos: number, text: string): number {
  if (text.length > 31) return 0;
  const end = putAsciiText(bytes, view, pos + 1, text) || encodeUtf8(text, bytes, pos + 1);
  bytes[pos] = FIXSTR | (end - pos - 1);
  return end - pos > 32 ? 0 : end;
}

/** The key as a MessagePack string. */
export function keyBytes({ utf8 }: Key): number[] {
  const header = new Uint8Array(5);
  const size = putStringHeader(new DataView(header.buffer), 0, utf8.length);
  return Array.from(header.subarray(0, size)).concat(Array.from(utf8));
}

/** Bytes as big-endian signed words; the last is filled up with zeros. */
export function toWords(bytes: readonly number[]): number[] {
  const words: number[] = [];
  for (let i = 0; i < bytes.length; i += 4)
    words.push((bytes[i] << 24) | (bytes[i + 1] << 16) | (bytes[i + 2] << 8) | bytes[i + 3]);
  return words;
}

/** Fills in the key's `words`, and returns its `encodedLength`. */
export function prepareKey(key: Key): number {
  const bytes = keyBytes(key);
  key.words = toWords(bytes);
  return (key.encodedLength = bytes.length);
}
