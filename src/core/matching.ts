import { isObject } from "./properties.js";

/** The index of an item that has no match. */
export const UNMATCHED = -1;

/** What an id is compared by. Two equal Guids are two objects, so such an id counts by its text. */
export function comparableId(id: unknown): unknown {
  return isObject(id) ? String(id) : id;
}

/** Hands out each index from `from` on once, by its item's key. Items that share a key are matched in their order. */
export function indexTaker<T>(items: readonly T[], keyOf: (item: T) => unknown, from = 0): (key: unknown) => number {
  const places = new Map<unknown, number[]>();
  for (let i = items.length - 1; i >= from; i--) {
    const key = keyOf(items[i]);
    if (!places.get(key)?.push(i)) places.set(key, [i]);
  }
  return (key) => places.get(key)?.pop() ?? UNMATCHED;
}
