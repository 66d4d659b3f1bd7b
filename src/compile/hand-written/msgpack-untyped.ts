import { TYPE_KEY } from "../../core/envelope.js";
import { at } from "../../core/errors.js";
import { type Fields, setOwn } from "../../core/properties.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { MAX_SHORT_STRING_SIZE, putContainerHeader, putInteger, putShortString } from "../../msgpack/encode.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { decodeShortString } from "../../msgpack/string-cache.js";
import { FALSE, FIXARRAY, FIXMAP, FIXSTR, KINDS, NIL, STR8, TRUE, UINT8 } from "../../msgpack/tags.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import { roomFor, writeSmallIntegers } from "./msgpack-containers.js";

// Fast paths of `t.any` for data that is nothing but plain. They need no generated code.

/** Writes plain data, and hands every other value in it to `slow`. */
export function writeUntyped(writer: MsgPackWriter, value: unknown, slow: TypeSerializer): void {
  let { pos } = writer;
  if (pos + MAX_SHORT_STRING_SIZE > writer.capacity) pos = writer.reserve(MAX_SHORT_STRING_SIZE);
  if (typeof value === "number") {
    if ((value | 0) !== value || (value === 0 && 1 / value < 0)) writer.writeNumber(value);
    else if ((value & 127) !== value) writer.pos = putInteger(writer.view, pos, value | 0);
    else writer.bytes[writer.pos++] = value;
  } else if (typeof value === "string") {
    const end = putShortString(writer.bytes, writer.view, pos, value);
    if (end) writer.pos = end;
    else writer.writeAnyString(value);
  } else if (typeof value === "boolean" || value === null)
    writer.bytes[writer.pos++] = value === null ? NIL : value ? TRUE : FALSE;
  else if (typeof value !== "object" || writer.depth >= writer.maxDepth) slow.serialize(writer, value);
  else if (Array.isArray(value)) writeArray(writer, value, slow);
  else writeObject(writer, value as Fields, slow);
}

/** The header has room. */
function writeArray(writer: MsgPackWriter, items: unknown[], slow: TypeSerializer): void {
  if (items.constructor !== Array) return slow.serialize(writer, items);
  const { length } = items;
  writer.pos = putContainerHeader(writer.view, writer.pos, FIXARRAY, length);
  writer.depth++;
  let i = 0;
  try {
    while (i < length) {
      const item = items[i];
      if (length > 8 && typeof item === "number" && item > 0 && (item & 127) === item)
        i = writeSmallIntegers(writer, items, i);
      else {
        writeUntyped(writer, item, slow);
        i++;
      }
    }
  } catch (error) {
    throw at(error, i, items);
  }
  writer.depth--;
}

/** The header has room. */
function writeObject(writer: MsgPackWriter, value: Fields, slow: TypeSerializer): void {
  if (Object.getPrototypeOf(value) !== Object.prototype || value._type !== undefined)
    return slow.serialize(writer, value);
  const keys = Object.keys(value);
  const items = Object.values(value);
  if (items.includes(undefined)) return slow.serialize(writer, value);
  const { length } = keys;
  writer.pos = putContainerHeader(writer.view, writer.pos, FIXMAP, length);
  writer.depth++;
  let i = 0;
  try {
    for (; i < length; i++) {
      writeUntyped(writer, keys[i], slow);
      writeUntyped(writer, items[i], slow);
    }
  } catch (error) {
    throw at(error, keys[i], value);
  }
  writer.depth--;
}

/** Thrown to give up. Nothing has been constructed by then, so the serializer can start over. */
const NOT_PLAIN = {};

// Reading stops only at the end of each container to see whether it has gone past the input.
function readPlain(reader: MsgPackReader, slow: TypeSerializer): unknown {
  const { bytes, pos } = reader;
  const tag = bytes[pos];
  if (tag < FIXMAP) {
    reader.pos = pos + 1;
    return tag;
  }
  if (pos >= reader.end) throw NOT_PLAIN;
  if (tag < FIXSTR) {
    reader.pos = pos + 1;
    if (++reader.depth > reader.maxDepth) throw NOT_PLAIN;
    return tag < FIXARRAY ? readEntries(reader, tag & 15, slow) : readItems(reader, tag & 15, slow);
  }
  if (tag < NIL) {
    if ((reader.pos = pos + 1 + (tag & 31)) > reader.end) throw NOT_PLAIN;
    return decodeShortString(bytes, reader.view, pos, reader.pos);
  }
  if (tag === NIL || (tag | 1) === TRUE) {
    reader.pos = pos + 1;
    return tag === NIL ? null : tag === TRUE;
  }
  if (tag === UINT8 || tag === UINT8 + 1) {
    reader.pos = pos + (tag === UINT8 ? 2 : 3);
    return tag === UINT8 ? bytes[pos + 1] : (bytes[pos + 1] << 8) | bytes[pos + 2];
  }
  const kind = KINDS[tag];
  if (kind === "number") return reader.readNumeric();
  if (kind === "string") return reader.readString();
  if (kind === "object") return readEntries(reader, reader.beginObject(), slow);
  return kind === "array" ? readItems(reader, reader.beginArray(), slow) : slow.deserialize(reader);
}

function readItems(reader: MsgPackReader, length: number, slow: TypeSerializer): unknown[] {
  const items = new Array<unknown>(roomFor(reader, length));
  const { bytes } = reader;
  for (let i = 0; i < length; i++) {
    const tag = bytes[reader.pos];
    if (tag < FIXMAP) reader.pos++;
    items[i] = tag < FIXMAP ? tag : readPlain(reader, slow);
  }
  if (reader.pos > reader.end) throw NOT_PLAIN;
  reader.depth--;
  return items;
}

function readEntries(reader: MsgPackReader, count: number, slow: TypeSerializer): Fields {
  const object: Fields = {};
  const { bytes, view, end } = reader;
  for (; count > 0; count--) {
    const { pos } = reader;
    const tag = bytes[pos];
    const next = pos + 1 + (tag & 31);
    const isShort = (tag & 0xe0) === FIXSTR && next <= end;
    if (!isShort && tag !== STR8) throw NOT_PLAIN;
    const key = isShort ? decodeShortString(bytes, view, pos, (reader.pos = next)) : reader.readString();
    if (key === "_type") throw NOT_PLAIN;
    // Only a key that may be a number, or `__proto__`, needs care.
    if (isShort && bytes[pos + 1] > 57 && key !== "__proto__") object[key] = readPlain(reader, slow);
    else setOwn(object, key, readPlain(reader, slow));
  }
  if (reader.pos > end) throw NOT_PLAIN;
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
      const value = readPlain(reader, slow);
      if (reader.pos <= reader.end) return value;
    } catch {
      // The serializer says what is wrong, if anything is.
    }
    reader.pos = pos;
    reader.depth = depth;
  }
  return slow.deserialize(reader);
}
