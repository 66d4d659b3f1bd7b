import { at } from "../core/errors.js";
import { comparableId, indexTaker, UNMATCHED } from "../core/matching.js";
import { arrayToFill, type Fields, isObject, isReusable, isSet } from "../core/properties.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { MsgPackReader } from "../msgpack/reader.js";
import type { MsgPackWriter } from "../msgpack/writer.js";
import { copyOf, descend, type Differ, type DifferOf, unchanged } from "./differ.js";
import { failToFit, fillInVarint, leaveRoom, readVarint, writeVarint } from "./patch-io.js";

/** How to look at one kind of container as a list. */
export interface ListKind {
  /** Its items, or `undefined` for a value of another kind. */
  itemsOf(container: unknown): readonly unknown[] | undefined;
  /** What an item is matched by. Without it, by its index. */
  idOf?(item: unknown): unknown;
  /** The container to fill: the same one if it may be changed. */
  target(container: unknown): object;
  fill(target: object, items: unknown[]): void;
}

/** An array, whose elements are matched by the member `id` if one is named. */
export function arrayKind(id?: string, length?: number): ListKind {
  const idOf = (item: unknown): unknown => comparableId(isObject(item) ? (item as Fields)[id as string] : undefined);
  return {
    itemsOf: (value) => (Array.isArray(value) && value.length === (length ?? value.length) ? value : undefined),
    idOf: id === undefined ? undefined : idOf,
    target: arrayToFill,
    fill(array, items) {
      (array as unknown[]).length = items.length;
      for (let i = 0; i < items.length; i++) (array as unknown[])[i] = items[i];
    },
  };
}

/** A `Set`. Strings and numbers are matched by value, and objects in their order. */
export const SET_KIND: ListKind = {
  itemsOf: (value) => (isSet(value) ? Array.from(value) : undefined),
  idOf: (item) => (isObject(item) ? SET_KIND : item),
  target: (set) => (isReusable(set) ? set : new Set()),
  fill(set, items) {
    (set as Set<unknown>).clear();
    for (const item of items) (set as Set<unknown>).add(item);
  },
};

/** For each item of `after`, its index in `before`, or `UNMATCHED`. `undefined` if every item is where it was. */
function match(before: readonly unknown[], after: readonly unknown[], { idOf }: ListKind): number[] | undefined {
  if (before.length === after.length && (!idOf || after.every((item, i) => idOf(item) === idOf(before[i]))))
    return undefined;
  if (!idOf) return Array.from(after, (_, i) => (i < before.length ? i : UNMATCHED));
  const take = indexTaker(before, idOf);
  return Array.from(after, (item) => take(idOf(item)));
}

/** For an array, a tuple or a set. */
export function listDiffer(
  serializer: TypeSerializer,
  kind: ListKind,
  parts: readonly TypeSerializer[],
  differOf: DifferOf,
): Differ {
  const isTuple = serializer.shape?.kind === "tuple";
  let differs: Differ[] | undefined;
  const differAt = (index: number): Differ => (differs ??= parts.map(differOf))[isTuple ? index : 0];

  /** Builds the new list from runs of old items and of new ones. */
  const writeRuns = (writer: MsgPackWriter, sources: number[], items: readonly unknown[], container: unknown): void => {
    for (let start = 0, end = 1; start < sources.length; start = end++) {
      const first = sources[start];
      while (end < sources.length && sources[end] === (first === UNMATCHED ? UNMATCHED : first + end - start)) end++;
      writeVarint(writer, 2 * (end - start) + (first === UNMATCHED ? 1 : 0));
      if (first !== UNMATCHED) writeVarint(writer, first);
      for (let i = start; i < end && first === UNMATCHED; i++) {
        try {
          parts[0].serialize(writer, items[i]);
        } catch (error) {
          throw at(error, i, container);
        }
      }
    }
    writer.writeByte(0);
  };

  const readRuns = (reader: MsgPackReader, old: readonly unknown[]): unknown[] => {
    const items: unknown[] = [];
    // Each old item is used once at most, so a patch cannot make a list longer than the replica and itself together.
    const isUsed = new Uint8Array(old.length);
    for (let run = readVarint(reader); run; run = readVarint(reader)) {
      let source = run % 2 ? UNMATCHED : readVarint(reader);
      for (let count = Math.floor(run / 2); count > 0; count--) {
        if (source === UNMATCHED) items.push(parts[0].deserialize(reader));
        else items.push(source < old.length && !isUsed[source]++ ? old[source++] : failToFit());
      }
    }
    return items;
  };

  return {
    diff(writer, before, after) {
      if (before === after) return false;
      const [old, items] = [before, after].map((value) => {
        const list = kind.itemsOf(value);
        // The serializer says what is wrong with it.
        if (!list) serializer.serialize(writer, value);
        return list as readonly unknown[];
      });
      const start = leaveRoom(writer, 1);
      const sources = match(old, items, kind);
      descend(writer);
      if (sources) writeRuns(writer, sources, items, after);
      let changes = 0;
      for (let i = 0, next = 0; i < items.length; i++) {
        const source = sources ? sources[i] : i;
        if (source === UNMATCHED) continue;
        const { pos } = writer;
        writeVarint(writer, i - next);
        try {
          if (differAt(i).diff(writer, old[source], items[i])) {
            changes++;
            next = i + 1;
          } else writer.pos = pos;
        } catch (error) {
          throw at(error, i, after);
        }
      }
      writer.depth--;
      if (!changes && !sources) return unchanged(writer, start);
      fillInVarint(writer, start, 2 * changes + (sources ? 1 : 0));
      return true;
    },
    read(reader, current, edits) {
      const old = kind.itemsOf(current) ?? failToFit();
      const head = readVarint(reader);
      descend(reader);
      const items = head % 2 ? (isTuple ? failToFit() : readRuns(reader, old)) : old.slice();
      for (let changes = Math.floor(head / 2), i = -1; changes > 0; changes--) {
        i += readVarint(reader) + 1;
        try {
          const held = i < items.length ? items[i] : failToFit();
          // An object that stands in the list twice must not change in both places.
          const isRepeated = isObject(held) && (!reader.claim(held) || held === items[i - 1] || held === items[i + 1]);
          items[i] = differAt(i).read(reader, isRepeated ? copyOf(reader, parts[isTuple ? i : 0], held) : held, edits);
        } catch (error) {
          throw at(error, i);
        }
      }
      reader.depth--;
      const target = kind.target(current);
      edits.push(() => kind.fill(target, items));
      return target;
    },
  };
}
