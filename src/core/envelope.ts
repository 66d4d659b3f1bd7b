import { fail } from "./errors.js";
import { Key } from "./key.js";
import type { Reader } from "./reader.js";
import type { Tag } from "./shape.js";
import type { Writer } from "./writer.js";

// An envelope, `{ "_type": name, "$value": value }`, gives a type name to a value that has no members of its own.

/** The member that names a type. */
export const TYPE_KEY: Key = /* @__PURE__ */ new Key("_type");

/** The member that holds the value in an envelope. */
export const VALUE_KEY: Key = /* @__PURE__ */ new Key("$value");

/** Lists the fields that a new instance lacks, or that it has and this object does not. */
export const FIELDS_KEY: Key = /* @__PURE__ */ new Key("$fields");

/** Numbers an object that others may refer to. */
export const ID_KEY: Key = /* @__PURE__ */ new Key("$id");

/** Stands for the object with that `$id`. */
export const REF_KEY: Key = /* @__PURE__ */ new Key("$ref");

/** The member by which a file tells an editor its JSON Schema. */
export const SCHEMA_NAME = "$schema";

/** The name of the envelope around plain data that would itself be mistaken for one. */
export const ESCAPE_NAME = "$object";

/** Writes a member that says something about its object. */
export function writeLabel(writer: Writer, key: Key, label: Tag): void {
  writer.writeKnownKey(key);
  if (typeof label === "string") writer.writeString(label);
  else if (typeof label === "number") writer.writeNumber(label);
  else writer.writeBoolean(label);
}

/** Writes `{ [key]: label, "$value": … }`. */
export function writeEnvelope(writer: Writer, key: Key, label: Tag, writeValue: () => void): void {
  writer.beginObject(2);
  writeLabel(writer, key, label);
  writer.writeKnownKey(VALUE_KEY);
  writeValue();
  writer.endObject();
}

/** Reads the `$value` of the next object, and passes over its other members. */
export function readEnvelope<T>(reader: Reader, readValue: (reader: Reader) => T): T {
  let found: [T] | undefined;
  for (let i = 0, count = reader.beginObject(); reader.hasMember(i, count); i++) {
    if (reader.readKey() === VALUE_KEY.text) found = [readValue(reader)];
    else reader.skip();
  }
  return found ? found[0] : fail("missing-member", 'The member "$value" is missing');
}

/** Whether the next value is an object that begins with `key` and `$value`. A `_type` must be a built-in one. */
export function isEnvelope(reader: Reader, key: Key = TYPE_KEY): boolean {
  if (reader.peek() !== "object" || reader.lacksMember(key)) return false;
  const mark = reader.mark();
  const count = reader.beginObject();
  let matches = (count === 2 || count < 0) && reader.hasMember(0, count) && reader.readKeyIs(key);
  if (matches && key === TYPE_KEY) matches = reader.peek() === "string" && reader.readString()[0] === "$";
  else if (matches) reader.skip();
  matches &&= reader.hasMember(1, count) && reader.readKeyIs(VALUE_KEY);
  reader.rewind(mark);
  return matches;
}

/** Reads a value that may be in an envelope, so that what `t.any` wrote can be read with its own type. */
export function readUnwrapped<T>(reader: Reader, readValue: (reader: Reader) => T): T {
  return isEnvelope(reader) ? readEnvelope(reader, readValue) : readValue(reader);
}
