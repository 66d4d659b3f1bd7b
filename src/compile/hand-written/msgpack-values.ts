import { WORD_RANGE } from "../../core/numbers.js";
import { decodeUtf8 } from "../../core/utf8.js";
import { MAX_SCALAR_SIZE, MAX_SHORT_STRING_SIZE, putInteger, putShortString } from "../../msgpack/encode.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { decodeShortString } from "../../msgpack/string-cache.js";
import { FALSE, FIXMAP, FIXSTR, FLOAT32, FLOAT64, NIL, STR8, TRUE, UINT64, UINT8 } from "../../msgpack/tags.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import type { Slot } from "../slot.js";

// One value in MessagePack, without generated code. An interpreter pays by the call, so a primitive takes only one.

/** Writes the value of a slot. */
export function writeValue(writer: MsgPackWriter, slot: Slot, value: unknown): void {
  let { pos } = writer;
  if (pos + MAX_SHORT_STRING_SIZE > writer.capacity) pos = writer.reserve(MAX_SHORT_STRING_SIZE);
  let end = 0;
  if (typeof value === "number") {
    const { float } = slot;
    if (value >= slot.min && value <= slot.max && Math.floor(value) === value && (value || 1 / value > 0)) {
      if ((value & 127) !== value) end = putInteger(writer.view, pos, value);
      else {
        writer.bytes[pos] = value;
        end = pos + 1;
      }
    } else if (float && (float === "float32" ? value < 3e38 && value > -3e38 : value === value)) {
      const isNarrow = float === "float32" || (float === "exact" && Math.fround(value) === value);
      writer.bytes[pos] = isNarrow ? FLOAT32 : FLOAT64;
      if (isNarrow) writer.view.setFloat32(pos + 1, value);
      else writer.view.setFloat64(pos + 1, value);
      end = pos + (isNarrow ? 5 : 9);
    }
  } else if (typeof value === "string") {
    if (slot.takesString || slot.names.includes(value)) {
      end = putShortString(writer.bytes, writer.view, pos, value);
      if (!end) return writer.writeAnyString(value);
    }
  } else if (value === null ? slot.takesNull : typeof value === "boolean" && slot.takesBoolean) {
    writer.bytes[pos] = value === null ? NIL : value ? TRUE : FALSE;
    end = pos + 1;
  }
  if (end) writer.pos = end;
  else (value === null || value === undefined ? slot.serializer : slot.inner).serialize(writer, value);
}

/** Reads the value of a slot. */
export function readValue(reader: MsgPackReader, slot: Slot): unknown {
  const { pos, bytes, end } = reader;
  // Near the end of the input, the serializer sees to it that nothing is read past it.
  if (pos + MAX_SCALAR_SIZE > end) return slot.serializer.deserialize(reader);
  const tag = bytes[pos];
  if (tag < FIXMAP) {
    if (slot.max > 0) {
      reader.pos = pos + 1;
      return tag;
    }
  } else if (tag < FIXSTR) return slot.inner.deserialize(reader);
  else if (tag < NIL) {
    const next = pos + 1 + (tag & 31);
    if (next <= end && (slot.takesString || slot.names.length)) {
      reader.start = pos;
      const text = decodeShortString(bytes, reader.view, pos, next);
      if (slot.takesString || slot.names.includes(text)) {
        reader.pos = next;
        return text;
      }
    }
  } else if (tag === FLOAT32 ? slot.float : tag === FLOAT64 && slot.float && slot.float !== "float32") {
    reader.pos = pos + (tag === FLOAT32 ? 5 : 9);
    return tag === FLOAT32 ? reader.view.getFloat32(pos + 1) : reader.view.getFloat64(pos + 1);
  } else if (tag === UINT8 ? slot.max >= 0xff : tag === UINT8 + 1 && slot.max >= 0xffff) {
    reader.pos = pos + (tag === UINT8 ? 2 : 3);
    return tag === UINT8 ? bytes[pos + 1] : (bytes[pos + 1] << 8) | bytes[pos + 2];
  } else if (tag === NIL ? slot.takesNull : (tag | 1) === TRUE && slot.takesBoolean) {
    reader.pos = pos + 1;
    return tag === NIL ? null : tag === TRUE;
  } else if (tag === UINT8 + 2 || (tag === UINT64 && bytes[pos + 1] === 0)) {
    const { view } = reader;
    const value =
      tag === UINT64 ? view.getUint32(pos + 1) * WORD_RANGE + view.getUint32(pos + 5) : view.getUint32(pos + 1);
    if (value <= slot.max && slot.max > 0) {
      reader.pos = pos + (tag === UINT64 ? 9 : 5);
      return value;
    }
  } else if (tag === STR8 && slot.takesString && pos + 2 + bytes[pos + 1] <= end) {
    reader.start = pos;
    return decodeUtf8(bytes, pos + 2, (reader.pos = pos + 2 + bytes[pos + 1]));
  }
  return slot.serializer.deserialize(reader);
}
