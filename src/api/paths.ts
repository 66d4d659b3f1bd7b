import { quote } from "../core/describe.js";
import { at, fail, finishError, mismatch } from "../core/errors.js";
import { getOwn, hasOwn, isMap, isObject, isPlainObject, isSet, setOwn } from "../core/properties.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { fromPlain } from "./plain.js";

/** Text such as `settings.keys[2].name`, or the steps themselves, for keys that have a dot or a bracket. */
export type Path = string | readonly (string | number)[];

type Step = string | number;

function stepsOf(path: Path): readonly Step[] {
  if (typeof path !== "string") return path;
  if (!/^(([^.[\]]+|\[\d+\])(\[\d+\]|\.[^.[\]]+)*)?$/.test(path))
    fail("syntax", `${quote(path)} is not a path such as a.b[2].c`);
  return (path.match(/\[\d+\]|[^.[\]]+/g) ?? []).map((step) => (step[0] === "[" ? +step.slice(1, -1) : step));
}

/** The value at the path, in an array, or `undefined` if there is none. Only own properties are followed. */
function find(data: unknown, steps: readonly Step[]): [unknown] | undefined {
  let value = data;
  for (const step of steps) {
    if (!isObject(value) || !hasOwn(value, step)) return undefined;
    value = getOwn(value, String(step));
  }
  return [value];
}

function convert<T>(value: unknown, type: Type<T>, steps: readonly Step[]): T {
  if (typeof type === "function" && value instanceof type) return value as T;
  try {
    return fromPlain(value, type);
  } catch (error) {
    throw finishError(steps.reduceRight(locate, error));
  }
}

function locate(error: unknown, step: Step): unknown {
  return at(error, step);
}

/** Whether the data has a value at the path. */
export function pathExists(data: unknown, path: Path): boolean {
  return find(data, stepsOf(path)) !== undefined;
}

/** The value at the path, read as `type` if one is given; `fallback` if there is none. */
export function getPath<T = Untyped>(data: unknown, path: Path, type: Type<T> | undefined, fallback: Exactly<T>): T;
export function getPath<T = Untyped>(data: unknown, path: Path, type?: Type<T>): T | undefined;
export function getPath(data: unknown, path: Path, type?: Type, fallback?: unknown): unknown {
  const steps = stepsOf(path);
  const [value] = find(data, steps) ?? [];
  return value === undefined ? fallback : type ? convert(value, type, steps) : value;
}

/** Sets the value at the path, making the objects and arrays on the way. It never replaces a value to do so. */
export function setPath(data: object, path: Path, value: unknown): void {
  const steps = stepsOf(path);
  if (!steps.length) fail("syntax", "The path is empty");
  let parent: unknown = data;
  steps.forEach((step, i) => {
    try {
      if (!isObject(parent)) mismatch("an object", parent);
      if (Array.isArray(parent) && !(/^\d+$/.test(String(step)) && +step <= parent.length))
        mismatch(`an index up to ${parent.length}`, step, "out-of-range");
      const child =
        i === steps.length - 1 ? value : (getOwn(parent, String(step)) ?? (typeof steps[i + 1] === "number" ? [] : {}));
      setOwn(parent, String(step), child);
      parent = child;
    } catch (error) {
      throw finishError(steps.slice(0, i).reduceRight(locate, error));
    }
  });
}

/** Objects that `getObjectAtPath` has put into a tree, with their type: asking again must give the same one. */
const placed = /* @__PURE__ */ new WeakMap<object, Type>();

/** The value at the path as `type`, made if it is missing. It stays in the tree, so changes to it are saved. */
export function getObjectAtPath<T>(data: object, path: Path, type: Type<T>): T {
  const steps = stepsOf(path);
  const [found] = find(data, steps) ?? [];
  if (isObject(found) && placed.get(found) === type) return found as T;
  const value = convert(found ?? {}, type, steps);
  if (isPlainObject(value) || Array.isArray(value) || isMap(value) || isSet(value)) placed.set(value, type);
  setPath(data, steps, value);
  return value;
}
