import { ESCAPE_NAME, readUnwrapped, SCHEMA_NAME, TYPE_KEY, VALUE_KEY, writeEnvelope } from "../core/envelope.js";
import { at, fail, mismatch } from "../core/errors.js";
import { Key } from "../core/key.js";
import { reportSubclass } from "../core/losses.js";
import { type Fields, hasOwn, isMap, isPlainObject, isReusable, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { unwrapped } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Type, TypeDefinition } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { define } from "./define.js";
import { string } from "./scalars.js";

type Entries = Map<unknown, unknown>;

/** Writes one entry of a `Map` or record whose keys are all strings. */
function writeEntry(writer: Writer, key: unknown, value: unknown, values: TypeSerializer, container: object): void {
  writer.writeKey(typeof key === "string" ? key : mismatch("a string as the key", key));
  try {
    values.serialize(writer, value);
  } catch (error) {
    throw at(error, key as string, container);
  }
}

function writeAsObject(writer: Writer, map: Entries, values: TypeSerializer): void {
  writer.beginObject(map.size);
  for (const [key, value] of map) writeEntry(writer, key, value, values, map);
  writer.endObject();
}

function writeRecord(writer: Writer, record: Fields, values: TypeSerializer): void {
  const keys = Object.keys(record);
  writer.beginObject(keys.length);
  for (const key of keys) writeEntry(writer, key, record[key], values, record);
  writer.endObject();
}

/** Escapes a dictionary that has the keys of an envelope. */
function writeEscaped(writer: Writer, write: () => void): void {
  writeEnvelope(writer, TYPE_KEY, ESCAPE_NAME, write);
}

function writeAsPairs(writer: Writer, map: Entries, keys: TypeSerializer, values: TypeSerializer): void {
  writer.beginArray(map.size);
  let i = 0;
  map.forEach((value, key) => {
    try {
      writer.beginArray(2);
      keys.serialize(writer, key);
      values.serialize(writer, value);
      writer.endArray();
    } catch (error) {
      throw at(error, i, map);
    }
    i++;
  });
  writer.endArray();
}

/** Reads a pair: `[key, value]`, or C#'s `{ "Key": key, "Value": value }`. */
function readPair(
  reader: Reader,
  keys: TypeSerializer,
  values: TypeSerializer,
  previous?: Entries,
): [unknown, unknown] {
  const pair: unknown[] = [];
  const readPart = (index: number): void => {
    if (index === 0) pair[0] = keys.deserialize(reader);
    else if (index > 0) pair[index] = values.deserializeInto(reader, reader.claim(previous?.get(pair[0])));
  };
  if (reader.peek() === "object") reader.readObject((name) => readPart(["key", "value"].indexOf(name.toLowerCase())));
  else for (let i = 0, length = reader.beginArray(); reader.hasElement(i, length); i++) readPart(i);
  return pair.length === 2 && 0 in pair
    ? (pair as [unknown, unknown])
    : fail("type-mismatch", "Expected a pair of a key and a value");
}

/** Passes over the `$schema` of a file that is a dictionary, unless that can be one of its entries. */
function skipSchema(reader: Reader, keys: TypeSerializer, values: TypeSerializer): boolean {
  const takesText = (serializer: TypeSerializer): boolean =>
    /^(string|any|oneOf|convert|)$/.test(unwrapped(serializer).shape?.kind ?? "");
  const mark = reader.mark();
  const isSchema =
    reader.readKeyIs(SCHEMA_KEY) && reader.peek() === "string" && /\.json\b|:\/\//.test(reader.readString());
  const isSkipped = isSchema && !(takesText(keys) && takesText(values));
  if (!isSkipped) reader.rewind(mark);
  return isSkipped;
}

const SCHEMA_KEY = /* @__PURE__ */ new Key(SCHEMA_NAME);

/** Reads either form of a dictionary. Values in `previous` are reused by key. */
function readEntries(
  reader: Reader,
  keys: TypeSerializer,
  values: TypeSerializer,
  previous: Entries | undefined,
  result: Entries,
): void {
  if (reader.peek() === "array") return reader.readArray(() => result.set(...readPair(reader, keys, values, previous)));
  const hasStringKeys = keys.shape?.kind === "string";
  for (let i = 0, count = reader.beginObject(); reader.hasMember(i, count); i++) {
    if (reader.depth === 1 && reader.isText && skipSchema(reader, keys, values)) continue;
    const key = hasStringKeys ? reader.readKey() : keys.deserialize(reader);
    try {
      result.set(
        key,
        previous ? values.deserializeInto(reader, reader.claim(previous.get(key))) : values.deserialize(reader),
      );
    } catch (error) {
      throw at(error, typeof key === "string" || typeof key === "number" ? key : i);
    }
  }
}

/** A `Map`. With string keys it is written as an object, else as `[key, value]` pairs; both forms are read. */
export function map<K, V>(keyType: Type<K>, valueType: Type<V>): TypeDefinition<Map<K, V>> {
  return define("map", (context) => {
    const keys = context.serializerFor<unknown>(keyType);
    const values = context.serializerFor<unknown>(valueType);
    const keyKind = keys.shape?.kind;
    const read = (reader: Reader, target?: unknown): Entries => {
      const result: Entries = reader.created(isMap(target) && isReusable(target) ? target : new Map());
      const previous = result.size ? new Map(result) : undefined;
      if (previous) result.clear();
      readUnwrapped(reader, () => readEntries(reader, keys, values, previous, result));
      return result;
    };
    return new ClosureSerializer<Entries>(
      {
        serialize(writer, value) {
          if (!isMap(value)) mismatch("a Map", value);
          if (value.constructor !== Map) reportSubclass(writer, value, "t.convert");
          const isObject =
            keyKind === "string" ||
            (keyKind === "any" && Array.from(value.keys()).every((key) => typeof key === "string"));
          if (!isObject) writeAsPairs(writer, value, keys, values);
          else if (value.has(VALUE_KEY.text) && value.has(TYPE_KEY.text))
            writeEscaped(writer, () => writeAsObject(writer, value, values));
          else writeAsObject(writer, value, values);
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "map", parts: [keys, values] },
    );
  });
}

/** A plain object used as a dictionary. */
export function record<V>(valueType: Type<V>): TypeDefinition<Record<string, V>> {
  return define("record", (context) => {
    const keys = context.serializerFor<unknown>(string);
    const values = context.serializerFor<unknown>(valueType);
    const read = (reader: Reader, target?: unknown): Fields => {
      const result = reader.created(isPlainObject(target) && isReusable(target) ? target : {}) as Fields;
      const previous: Entries | undefined = result === target ? new Map(Object.entries(result)) : undefined;
      const found: Entries = new Map();
      readUnwrapped(reader, () => readEntries(reader, keys, values, previous, found));
      previous?.forEach((_, key) => found.has(key) || delete result[key as string]);
      found.forEach((value, key) => setOwn(result, key as string, value));
      return result;
    };
    return new ClosureSerializer<Fields>(
      {
        serialize(writer, value) {
          if (!isPlainObject(value)) mismatch("a plain object", value);
          const write = (): void => writeRecord(writer, value, values);
          if (hasOwn(value, VALUE_KEY.text) && hasOwn(value, TYPE_KEY.text)) writeEscaped(writer, write);
          else write();
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "record", parts: [keys, values] },
    );
  });
}

/** A `[key, value]` pair, written like C#'s `DictionaryEntry`: `{ "Key": key, "Value": value }`. */
export function entry<K, V>(keyType: Type<K>, valueType: Type<V>): TypeDefinition<[K, V]> {
  return define("entry", (context) => {
    const parts = [context.serializerFor<unknown>(keyType), context.serializerFor<unknown>(valueType)];
    return new ClosureSerializer<[unknown, unknown]>(
      {
        serialize(writer, value) {
          if (!Array.isArray(value) || value.length !== 2) mismatch("a [key, value] pair", value);
          writer.beginObject(2);
          writer.writeMember("Key", value[0], parts[0]);
          writer.writeMember("Value", value[1], parts[1]);
          writer.endObject();
        },
        deserialize: (reader) => readPair(reader, parts[0], parts[1]),
      },
      { kind: "leaf", name: "entry", parts },
    );
  });
}
