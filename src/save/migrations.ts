import { fail, toSerializationError } from "../core/errors.js";
import { type Fields, isObject, isPlainObject, setOwn } from "../core/properties.js";
import type { Untyped } from "../core/type.js";

/** By version: the function that makes that version's plain data from the previous one's. */
export type Migrations = Readonly<Record<number, (data: Untyped) => unknown>>;

/** The oldest version that the chain leads up from. Throws if it has a gap. */
export function oldestVersion(migrations: Migrations, version: number): number {
  const targets = Object.keys(migrations).map(Number);
  for (const target of targets) {
    if (!Number.isInteger(target) || target < 1 || target > version)
      fail("unsupported", `There is a migration to version ${target}, but the version is ${version}`);
  }
  const oldest = Math.min(version + 1, ...targets) - 1;
  for (let target = oldest + 1; target <= version; target++) {
    if (typeof migrations[target] !== "function")
      fail("unsupported", `There is a gap in the migrations: none leads to version ${target}`);
  }
  return oldest;
}

function leadsBackTo(root: object): boolean {
  const seen = new Set<unknown>();
  for (const pending: unknown[] = Object.values(root); pending.length;) {
    const value = pending.pop();
    if (value === root) return true;
    if ((!isPlainObject(value) && !Array.isArray(value)) || seen.has(value)) continue;
    seen.add(value);
    for (const child of Object.values(value)) pending.push(child);
  }
  return false;
}

/** `{ ...old, more }` makes a new root, but children still point at the old one. So the old one takes its members. */
function keepRoot(old: Fields, next: Fields): Fields {
  const members = Object.entries(next);
  const oldValues = new Set(Object.values(old));
  const isSpread = members.some(([, value]) => isObject(value) && oldValues.has(value));
  if (!isSpread || members.some(([key, value]) => value === old && old[key] !== old) || !leadsBackTo(old)) return next;
  for (const key of Object.keys(old)) delete old[key];
  for (const [key, value] of members) setOwn(old, key, value);
  return old;
}

/** Runs the migrations after `from`, up to `to`. */
export function migrate(
  data: unknown,
  migrations: Migrations,
  from: number,
  to: number,
  hasReferences: boolean,
): unknown {
  for (let target = from + 1; target <= to; target++) {
    let next: unknown;
    try {
      next = migrations[target](data);
    } catch (error) {
      throw toSerializationError(error, `The migration to version ${target} threw`);
    }
    // A promise has no members, so it would be read as a world of defaults.
    if (next === undefined || next instanceof Promise)
      fail("type-mismatch", `The migration to version ${target} did not return the data`);
    data = hasReferences && next !== data && isPlainObject(data) && isPlainObject(next) ? keepRoot(data, next) : next;
  }
  return data;
}
