import { builtInName } from "./bytes.js";

/** An object seen as a bag of properties. */
export type Fields = Record<string, unknown>;

/** Whether the value is a non-null object. */
export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** Whether the value is an object literal, of this realm or another, or has no prototype. */
export function isPlainObject(value: unknown): value is Fields {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}

/** Whether the value is a `Map` of any realm, or stands in for one, as MobX's do. */
export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || (isObject(value) && builtInName(value) === "Map");
}

/** Whether the value is a `Set` of any realm, or stands in for one. */
export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || (isObject(value) && builtInName(value) === "Set");
}

/** Whether the value is a `Date` of any realm. */
export function isDate(value: unknown): value is Date {
  return value instanceof Date || (isObject(value) && builtInName(value) === "Date");
}

/** Whether reading in place may change this value. A frozen one may be a shared constant, so it is replaced. */
export function isReusable(value: unknown): value is object {
  // The first test is much the quicker, and settles nearly every case.
  return isObject(value) && (Object.isExtensible(value) || !Object.isFrozen(value));
}

/** The array to read or patch into: `target` if it is one that may be changed, else a new one. */
export function arrayToFill(target: unknown): unknown[] {
  return Array.isArray(target) && isReusable(target) ? target : [];
}

/** Whether the object itself, not its prototype, has the key. */
export function hasOwn(object: object, key: PropertyKey): boolean {
  return Object.prototype.hasOwnProperty.call(object, key);
}

/** Reads a property named by input, so that `constructor` and `__proto__` never reach a prototype. */
export function getOwn(object: object, key: string): unknown {
  return hasOwn(object, key) ? (object as Fields)[key] : undefined;
}

/** An index so high that engines keep an object's numbered properties in a table from then on. */
const SPARSE_INDEX = 4294967294;

/** A key such as "999" would otherwise make the engine set aside room for all the numbers below it. */
function prepareForIndex(object: Fields, index: number): void {
  if (!(index > 16) || index - 1 in object || SPARSE_INDEX in object) return;
  // An array would get that length, and a store would tell its observers.
  if (Array.isArray(object) || Object.getOwnPropertySymbols(object).length) return;
  object[SPARSE_INDEX] = 0;
  delete object[SPARSE_INDEX];
}

/** Writes a property named by input, so that `__proto__` is plain data. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key.charCodeAt(0) <= 57) prepareForIndex(object as Fields, +key);
  if (key !== "__proto__") (object as Fields)[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}
