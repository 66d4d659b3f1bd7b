import { at } from "../core/errors.js";
import { type Fields, isMap, isObject, isPlainObject, isReusable, setOwn } from "../core/properties.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { MsgPackReader } from "../msgpack/reader.js";
import { MsgPackWriter } from "../msgpack/writer.js";
import { descend, type Differ, type DifferOf, unchanged } from "./differ.js";
import { failToFit, fillInVarint, leaveRoom, readByte, readVarint } from "./patch-io.js";

const PATCHED = 0;
const ADDED = 1;
const REMOVED = 2;

type Entry = [key: unknown, value: unknown];

/** The entries by something that is equal for equal keys: the key itself, or the bytes of one that is an object. */
type Index = Map<unknown, Entry>;

/** For a `Map`, or with `isRecord` a plain object. Changes name their key, so the replica's order does not matter. */
export function dictionaryDiffer(
  serializer: TypeSerializer,
  isRecord: boolean,
  [keys, values]: readonly TypeSerializer[],
  differOf: DifferOf,
): Differ {
  let scratch: MsgPackWriter | undefined;
  const idOf = ({ context }: MsgPackReader | MsgPackWriter, key: unknown): unknown => {
    // A prefix keeps a string apart from the bytes of an object.
    if (!isObject(key)) return typeof key === "string" ? `"${key}` : key;
    (scratch ??= new MsgPackWriter(context)).reset();
    keys.serialize(scratch, key);
    return scratch.output().join();
  };
  const indexOf = (cursor: MsgPackReader | MsgPackWriter, container: unknown): Index | undefined => {
    if (!(isRecord ? isPlainObject(container) : isMap(container))) return undefined;
    const entries: Entry[] = isRecord
      ? Object.entries(container as Fields)
      : Array.from(container as Map<unknown, unknown>);
    const index: Index = new Map();
    for (const entry of entries) {
      // In plain data, a member that is undefined is not stored.
      if (entry[1] !== undefined || serializer.shape?.kind !== "any") index.set(idOf(cursor, entry[0]), entry);
    }
    return index;
  };
  const stepOf = (key: unknown): string => (isObject(key) ? "(key)" : String(key));

  return {
    diff(writer, before, after) {
      if (before === after) return false;
      const [old, next] = [before, after].map((value) => {
        const index = indexOf(writer, value);
        // The serializer says what is wrong with it.
        if (!index) serializer.serialize(writer, value);
        return index as Index;
      });
      const start = leaveRoom(writer, 1);
      let changes = 0;
      const writeChange = (key: unknown, operation: number, writeRest: () => boolean | void): void => {
        const { pos } = writer;
        try {
          keys.serialize(writer, key);
          writer.writeByte(operation);
          if (writeRest() === false) writer.pos = pos;
          else changes++;
        } catch (error) {
          throw at(error, stepOf(key), after);
        }
      };
      descend(writer);
      old.forEach(([key], id) => next.has(id) || writeChange(key, REMOVED, () => true));
      next.forEach(([key, value], id) => {
        const known = old.get(id);
        if (!known) writeChange(key, ADDED, () => values.serialize(writer, value));
        else if (!Object.is(known[1], value))
          writeChange(key, PATCHED, () => differOf(values).diff(writer, known[1], value));
      });
      // The changes leave the old keys in their order, with new ones after them.
      const ids = Array.from(next.keys());
      const implied = Array.from(old.keys())
        .filter((id) => next.has(id))
        .concat(ids.filter((id) => !old.has(id)));
      const isReordered = ids.some((id, i) => !Object.is(id, implied[i]));
      if (isReordered) next.forEach(([key]) => keys.serialize(writer, key));
      writer.depth--;
      if (!changes && !isReordered) return unchanged(writer, start);
      fillInVarint(writer, start, 2 * changes + (isReordered ? 1 : 0));
      return true;
    },

    read(reader, current, edits) {
      const index = indexOf(reader, current) ?? failToFit();
      const head = readVarint(reader);
      const changed = new Set<unknown>();
      descend(reader);
      for (let changes = Math.floor(head / 2); changes > 0; changes--) {
        const key = keys.deserialize(reader);
        const id = idOf(reader, key);
        const known = index.get(id);
        try {
          const operation = readByte(reader);
          if (operation > REMOVED || !known !== (operation === ADDED) || changed.has(id)) failToFit();
          changed.add(id);
          if (!known) index.set(id, [key, values.deserialize(reader)]);
          else if (operation === REMOVED) index.delete(id);
          else known[1] = differOf(values).read(reader, known[1], edits);
        } catch (error) {
          throw at(error, stepOf(key));
        }
      }
      const takeNext = (): Entry => {
        const id = idOf(reader, keys.deserialize(reader));
        const entry = index.get(id) ?? failToFit();
        index.delete(id);
        return entry;
      };
      const entries = head % 2 ? Array.from({ length: index.size }, takeNext) : Array.from(index.values());
      reader.depth--;
      const target = isReusable(current) ? current : isRecord ? {} : new Map();
      edits.push(() => refillDictionary(target, entries));
      return target;
    },
  };
}

/** Makes a `Map` or a plain object hold just these entries, in their order. */
export function refillDictionary(target: object, entries: Entry[]): void {
  if (isMap(target)) {
    target.clear();
    for (const [key, value] of entries) target.set(key, value);
    return;
  }
  // Deleting makes an object slow, so the keys that are already in their place stay.
  const names = Object.keys(target);
  let kept = 0;
  while (kept < names.length && names[kept] === entries[kept]?.[0]) kept++;
  for (const name of names.slice(kept)) delete (target as Fields)[name];
  for (const [key, value] of entries) setOwn(target, key as string, value);
}
