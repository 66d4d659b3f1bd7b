import { hasOwn, setOwn } from "./properties.js";

// An object lists keys such as "30" and "4" by their value, but a Map that passes through plain data has to keep its order.
const orders = /* @__PURE__ */ new WeakMap<object, Set<string>>();

/** Whether an object may list this key out of turn: it begins with a digit. */
export function mayBeIndex(key: string): boolean {
  return (key.charCodeAt(0) - 48) >>> 0 < 10;
}

/** Sets a property of plain data, and remembers its place if the object will not. */
export function setInOrder(object: object, key: string, value: unknown): void {
  const order = orders.get(object);
  if (order) order.add(key);
  else if (mayBeIndex(key)) orders.set(object, new Set(Object.keys(object)).add(key));
  setOwn(object, key, value);
}

/** The keys of plain data, in the order in which they were set. */
export function keysInOrder(object: object): string[] {
  const order = orders.get(object);
  const keys = Object.keys(object);
  if (!order) return keys;
  return Array.from(order)
    .filter((key) => hasOwn(object, key))
    .concat(keys.filter((key) => !order.has(key)));
}
