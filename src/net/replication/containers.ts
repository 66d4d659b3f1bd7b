import { indexTaker } from "../../core/matching.js";
import { arrayToFill, type Fields, isMap, isPlainObject, isReusable, isSet } from "../../core/properties.js";
import { refillDictionary } from "../dictionary-differ.js";
import { SET_KIND } from "../list-differ.js";
import type { Branch } from "./node.js";

/** How to look at one kind of container as a list of elements. */
export interface Container {
  /** Whether a value is one. */
  fits(value: unknown): boolean;
  /** Its items and, for a dictionary, their keys. */
  itemsOf(value: unknown): readonly unknown[];
  keysOf?(value: unknown): readonly unknown[];
  /** The member that items are matched by. */
  readonly id?: string;
  /** Whether a primitive item is matched by its value. */
  readonly isSet?: boolean;
  /** Makes a container hold these, and returns it; or a new one, if `target` cannot be changed. */
  fill(target: unknown, items: unknown[], keys: unknown[]): object;
}

/** Whether two lists have the same items in the same order. */
export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}

/** Makes an array hold these items, and touches only those that differ. */
export function fillArray(target: unknown, items: readonly unknown[]): unknown[] {
  const array = arrayToFill(target);
  for (let i = 0; i < items.length; i++) if (i >= array.length || !Object.is(array[i], items[i])) array[i] = items[i];
  if (array.length !== items.length) array.length = items.length;
  return array;
}

/** An array, or with `length` a tuple. */
export function arrayContainer(id?: string, length?: number): Container {
  return {
    id,
    fits: (value) => Array.isArray(value) && value.length === (length ?? value.length),
    itemsOf: (value) => value as unknown[],
    fill: fillArray,
  };
}

/** A `Set`. */
export const SET_CONTAINER: Container = {
  isSet: true,
  fits: isSet,
  itemsOf: (value) => Array.from(value as Set<unknown>),
  fill(target, items) {
    const set = SET_KIND.target(target) as Set<unknown>;
    if (!isSameList(Array.from(set), items)) SET_KIND.fill(set, items);
    return set;
  },
};

/** A `Map`, or a plain object. In plain data, a member that is undefined is not stored. */
export function dictionaryContainer(isRecord: boolean, dropsUndefined?: boolean): Container {
  const keysOf = (value: unknown): unknown[] =>
    isRecord
      ? Object.keys(value as Fields).filter((key) => !dropsUndefined || (value as Fields)[key] !== undefined)
      : Array.from((value as Map<unknown, unknown>).keys());
  const itemsOf = (value: unknown): unknown[] =>
    isRecord
      ? Object.values(value as Fields).filter((item) => !dropsUndefined || item !== undefined)
      : Array.from((value as Map<unknown, unknown>).values());
  return {
    fits: isRecord ? isPlainObject : isMap,
    keysOf,
    itemsOf,
    fill(target, items, keys) {
      const dictionary = isReusable(target) ? target : isRecord ? {} : new Map();
      if (!isSameList(keysOf(dictionary), keys) || !isSameList(itemsOf(dictionary), items))
        refillDictionary(
          dictionary,
          keys.map((key, i) => [key, items[i]]),
        );
      return dictionary;
    },
  };
}

/** For each item, the element that stood for it, if any: by its key; else by its identity; else by its index. */
export function matchElements(
  old: readonly Branch[],
  items: readonly unknown[],
  keys: readonly unknown[],
  from: number,
): number[] {
  const take = indexTaker(old, ({ key, source }) => key ?? source, from);
  const isTaken = new Uint8Array(old.length);
  const sources = items.map((item, i) => {
    const source = i < from ? i : take(keys[i] ?? item);
    isTaken[source] = 1;
    return source;
  });
  return sources.map((source, i) =>
    source < 0 && keys[i] === undefined && isTaken[i] === 0 && old[i].key === undefined ? i : source,
  );
}

/** Which of the matched elements have kept their order: the longest rising sequence of their old indices. */
export function unmoved(sources: readonly number[]): Uint8Array {
  const tails: number[] = [];
  const before = sources.map((source, i) => {
    if (source < 0) return -1;
    let [low, high] = [0, tails.length];
    if (high && sources[tails[high - 1]] < source) low = high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sources[tails[middle]] < source) low = middle + 1;
      else high = middle;
    }
    tails[low] = i;
    return low ? tails[low - 1] : -1;
  });
  const isUnmoved = new Uint8Array(sources.length);
  for (let i = tails[tails.length - 1] ?? -1; i >= 0; i = before[i]) isUnmoved[i] = 1;
  return isUnmoved;
}
