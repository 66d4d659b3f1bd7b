import { isEnvelope, TYPE_KEY, VALUE_KEY } from "../../core/envelope.js";
import { at } from "../../core/errors.js";
import { type Fields, isPlainObject, setOwn } from "../../core/properties.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { decodeShortString } from "../../msgpack/string-cache.js";
import { FIXMAP, FIXSTR, KINDS, NIL } from "../../msgpack/tags.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import type { Read, Write } from "../accelerator.js";
import type { Slot } from "../slot.js";
import { readValue, writeValue } from "./msgpack-values.js";
import { isOwnReader, isOwnWriter } from "./own.js";

// Arrays, records and maps in MessagePack. A loop gains nothing from being generated, so these serve every path.

/** The room to make for an array that has been entered. Claims that nest could each ask for the whole input again. */
export function roomFor(reader: MsgPackReader, length: number): number {
  return length <= 64 || (reader.depth <= 3 && length <= 65536) ? length : 0;
}

/** Writes a run of integers from 0 to 127, as a tile map has. Returns where it ends. */
export function writeSmallIntegers(writer: MsgPackWriter, items: unknown[], from: number): number {
  const last = Math.min(items.length, from + 1024);
  let pos = writer.reserve(last - from);
  const { bytes } = writer;
  let i = from;
  for (; i < last; i++) {
    const item = items[i];
    if (typeof item !== "number" || (item & 127) !== item || (item === 0 && 1 / item < 0)) break;
    bytes[pos++] = item;
  }
  writer.pos = pos;
  return i;
}

/** The fast writer of an array. */
export function arrayWriter(slow: TypeSerializer, slot: Slot): Write {
  const { inner } = slot;
  const holdsObjects = inner === slot.serializer && inner.shape?.kind === "object";
  return (writer, value) => {
    if (!isOwnWriter(writer) || !Array.isArray(value) || value.constructor !== Array)
      return slow.serialize(writer, value);
    const { length } = value;
    writer.beginArray(length);
    let i = 0;
    try {
      if (holdsObjects) for (; i < length; i++) inner.serialize(writer, value[i]);
      else
        while (i < length) {
          const item = value[i];
          if (slot.max > 0 && length > 8 && typeof item === "number" && item > 0 && (item & 127) === item)
            i = writeSmallIntegers(writer, value, i);
          else {
            writeValue(writer, slot, item);
            i++;
          }
        }
    } catch (error) {
      throw at(error, i, value);
    }
    writer.depth--;
  };
}

/** Its own loop and its own arrays let the engine keep numbers unboxed. They nest nothing, so the length is trusted. */
function readNumbers(reader: MsgPackReader, slot: Slot, length: number): unknown[] {
  const items = new Array<unknown>(length);
  const { bytes, end } = reader;
  const fixintsBelow = slot.max > 0 ? FIXMAP : 0;
  let { pos } = reader;
  let i = 0;
  try {
    for (; i < length; i++) {
      const tag = bytes[pos];
      if (tag < fixintsBelow && pos < end) {
        items[i] = tag;
        pos++;
      } else {
        reader.pos = pos;
        items[i] = readValue(reader, slot);
        pos = reader.pos;
      }
    }
  } catch (error) {
    throw at(error, i);
  }
  reader.pos = pos;
  return items;
}

/** The fast reader of an array. */
export function arrayReader(slow: TypeSerializer, slot: Slot): Read {
  const { inner } = slot;
  const holdsObjects = inner === slot.serializer && inner.shape?.kind === "object";
  const holdsNumbers = !slot.takesString && (slot.max > 0 || !!slot.float);
  return (reader) => {
    if (!isOwnReader(reader) || KINDS[reader.bytes[reader.pos]] !== "array") return slow.deserialize(reader);
    const length = reader.beginArray();
    const items = holdsNumbers ? readNumbers(reader, slot, length) : new Array<unknown>(roomFor(reader, length));
    let i = 0;
    try {
      if (holdsObjects) for (; i < length; i++) items[i] = inner.deserialize(reader);
      else if (!holdsNumbers) for (; i < length; i++) items[i] = readValue(reader, slot);
    } catch (error) {
      throw at(error, i);
    }
    reader.depth--;
    return items;
  };
}

/** The fast writer of a record. */
export function recordWriter(slow: TypeSerializer, slot: Slot): Write {
  return (writer, value) => {
    const record = value as Fields;
    if (!isOwnWriter(writer) || !isPlainObject(record) || VALUE_KEY.text in record)
      return slow.serialize(writer, value);
    const keys = Object.keys(record);
    writer.beginObject(keys.length);
    for (let i = 0; i < keys.length; i++) {
      writer.writeString(keys[i]);
      try {
        writeValue(writer, slot, record[keys[i]]);
      } catch (error) {
        throw at(error, keys[i], record);
      }
    }
    writer.depth--;
  };
}

/** The fast writer of a `Map` whose keys are strings, or may be. */
export function mapWriter(slow: TypeSerializer, slot: Slot): Write {
  return (writer, value) => {
    const map = value as Map<unknown, unknown>;
    if (!isOwnWriter(writer) || map?.constructor !== Map || map.has(VALUE_KEY.text))
      return slow.serialize(writer, value);
    const keys = Array.from(map.keys());
    for (let i = 0; i < keys.length; i++) if (typeof keys[i] !== "string") return slow.serialize(writer, value);
    writer.beginObject(keys.length);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as string;
      writer.writeString(key);
      try {
        writeValue(writer, slot, map.get(key));
      } catch (error) {
        throw at(error, key, map);
      }
    }
    writer.depth--;
  };
}

/** The fast reader of a record, or of a `Map` that is written as an object. */
export function dictionaryReader(slow: TypeSerializer, keys: TypeSerializer, slot: Slot, isRecord: boolean): Read {
  const hasStringKeys = keys.shape?.kind === "string";
  return (reader) => {
    if (!isOwnReader(reader)) return slow.deserialize(reader);
    const { bytes, view, pos } = reader;
    // An envelope has two members, and its first key begins with an underscore.
    const mayBeEnvelope =
      bytes[pos] === (FIXMAP | 2) ? (bytes[pos + 1] & 0xe0) !== FIXSTR || bytes[pos + 2] === TYPE_KEY.utf8[0] : false;
    if (mayBeEnvelope || KINDS[bytes[pos]] !== "object" || (bytes[pos] > NIL && isEnvelope(reader)))
      return slow.deserialize(reader);
    const result = isRecord ? {} : new Map();
    for (let i = 0, count = reader.beginObject(); i < count; i++) {
      const start = (reader.start = reader.pos);
      const next = start + 1 + (bytes[start] & 31);
      const isShort = (bytes[start] & 0xe0) === FIXSTR && next <= reader.end;
      const key = isShort
        ? decodeShortString(bytes, view, start, (reader.pos = next))
        : hasStringKeys
          ? reader.readKey()
          : keys.deserialize(reader);
      try {
        if (isRecord) setOwn(result, key as string, readValue(reader, slot));
        else (result as Map<unknown, unknown>).set(key, readValue(reader, slot));
      } catch (error) {
        throw at(error, typeof key === "string" || typeof key === "number" ? key : i);
      }
    }
    reader.depth--;
    return result;
  };
}
