import { TYPE_KEY } from "../../core/envelope.js";
import { at } from "../../core/errors.js";
import { type Fields, hasOwn, setOwn } from "../../core/properties.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { MAX_SCALAR_SIZE, putInteger } from "../../msgpack/encode.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { decodeShortString } from "../../msgpack/string-cache.js";
import { FALSE, FIXARRAY, FIXMAP, FIXSTR, KINDS, NIL, TRUE } from "../../msgpack/tags.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";

// Fast paths of `t.any` for data that is nothing but plain. They need no generated code.

/** The number of members, or -1 if the object needs any of the serializer's rules. */
function countPlainMembers(value: Fields): number {
  if (Object.getPrototypeOf(value) !== Object.prototype) return -1;
  let count = 0;
  for (const key in value) {
    if (key === TYPE_KEY.text || !hasOwn(value, key) || value[key] === undefined) return -1;
    count++;
  }
  return count;
}

/** Writes plain data, and hands every other value in it to `slow`. */
export function writeUntyped(writer: MsgPackWriter, value: unknown, slow: TypeSerializer): void {
  if (typeof value === "number") {
    if ((value | 0) !== value || Object.is(value, -0)) return writer.writeNumber(value);
    const pos = writer.reserve(MAX_SCALAR_SIZE);
    writer.pos = putInteger(writer.view, pos, value | 0);
  } else if (typeof value === "string") writer.writeString(value);
  else if (typeof value === "boolean") writer.writeBoolean(value);
  else if (value === null) writer.writeNull();
  else if (typeof value !== "object") slow.serialize(writer, value);
  else if (Array.isArray(value)) writeArray(writer, value, slow);
  else writeObject(writer, value as Fields, slow);
}

function writeArray(writer: MsgPackWriter, items: unknown[], slow: TypeSerializer): void {
  if (items.constructor !== Array) return slow.serialize(writer, items);
  const { length } = items;
  writer.beginArray(length);
  let i = 0;
  try {
    for (; i < length; i++) {
      const item = items[i];
      // Tile maps are long lists of small integers.
      if (typeof item === "number" && item > 0 && (item & 127) === item) writer.writeByte(item);
      else writeUntyped(writer, item, slow);
    }
  } catch (error) {
    throw at(error, i, items);
  }
  writer.endArray();
}

function writeObject(writer: MsgPackWriter, value: Fields, slow: TypeSerializer): void {
  const count = countPlainMembers(value);
  if (count < 0) return slow.serialize(writer, value);
  writer.beginObject(count);
  for (const key in value) {
    writer.writeString(key);
    try {
      writeUntyped(writer, value[key], slow);
    } catch (error) {
      throw at(error, key, value);
    }
  }
  writer.endObject();
}

/** Thrown to give up. Nothing has been constructed by then, so the serializer can start over. */
const NOT_PLAIN = {};

function readValue(reader: MsgPackReader, slow: TypeSerializer): unknown {
  const { bytes, pos } = reader;
  if (pos >= reader.end) throw NOT_PLAIN;
  const tag = bytes[pos];
  if (tag < FIXMAP) {
    reader.pos = pos + 1;
    return tag;
  }
  if (tag < FIXARRAY) return readObject(reader, slow);
  if (tag < FIXSTR) return readArray(reader, slow);
  if (tag < NIL) return reader.readString();
  if (tag === NIL || tag === TRUE || tag === FALSE) {
    reader.pos = pos + 1;
    return tag === NIL ? null : tag === TRUE;
  }
  const kind = KINDS[tag];
  if (kind === "number") return reader.readNumeric();
  return kind === "object"
    ? readObject(reader, slow)
    : kind === "array"
      ? readArray(reader, slow)
      : slow.deserialize(reader);
}

/** Up to this length an array is made whole at once; a longer claim is not trusted with memory. */
export const TRUSTED_LENGTH = 64;

function readArray(reader: MsgPackReader, slow: TypeSerializer): unknown[] {
  const length = reader.beginArray();
  const items = new Array<unknown>(Math.min(length, TRUSTED_LENGTH));
  for (let i = 0; i < length; i++) items[i] = readValue(reader, slow);
  reader.depth--;
  return items;
}

function readObject(reader: MsgPackReader, slow: TypeSerializer): Fields {
  const object: Fields = {};
  const { bytes, view } = reader;
  for (let count = reader.beginObject(); count > 0; count--) {
    const tag = bytes[reader.pos];
    if (KINDS[tag] !== "string") throw NOT_PLAIN;
    const key =
      tag < NIL ? decodeShortString(bytes, view, reader.take(1 + (tag & 31)), reader.pos) : reader.readString();
    if (key === TYPE_KEY.text) throw NOT_PLAIN;
    setOwn(object, key, readValue(reader, slow));
  }
  reader.depth--;
  return object;
}

/** Reads plain data. At anything else, faults included, `slow` reads the whole value again. */
export function readUntyped(reader: MsgPackReader, slow: TypeSerializer): unknown {
  const { pos, depth } = reader;
  // Giving up is dear, and a value that has its tag first would do so at once.
  if (
    reader.lateTags === "outside" &&
    !(reader.bytes[pos + 1] === FIXSTR + 5 && reader.bytes[pos + 2] === TYPE_KEY.utf8[0])
  ) {
    try {
      return readValue(reader, slow);
    } catch {
      reader.pos = pos;
      reader.depth = depth;
    }
  }
  return slow.deserialize(reader);
}
