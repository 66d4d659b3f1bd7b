import { nativeName } from "../contracts/contract.js";
import { isMap, isObject, isPlainObject, isSet } from "../core/properties.js";
import type { Class, Type } from "../core/type.js";
import { any } from "./any.js";
import { bytes } from "./binary.js";
import { array, set } from "./collections.js";
import { map } from "./maps.js";
import { boolean, int64, number, string } from "./scalars.js";
import { nullable, optional } from "./wrappers.js";

function classOf(value: unknown): Class | undefined {
  if (!isObject(value) || isPlainObject(value)) return undefined;
  const type: Class = Object.getPrototypeOf(value).constructor;
  return /^(Array|Map|Set)$/.test(nativeName(type) ?? "") ? undefined : type;
}

/** A few defaults say little about later items, except that a list of one class is meant for that class. */
function inferItemType(items: unknown[]): Type {
  const type = classOf(items[0]);
  return type && items.every((item) => classOf(item) === type) ? nullable(inferType(items[0])) : any;
}

/** The type that an example suggests. Where it suggests nothing that is safe, `t.any`, which loses nothing. */
export function inferType(example: unknown): Type {
  if (example instanceof Uint8Array) return bytes;
  const type = classOf(example);
  if (type) return type;
  if (Array.isArray(example)) return array(inferItemType(example));
  if (isSet(example)) return set(inferItemType(Array.from(example)));
  if (isMap(example)) return map(any, inferItemType(Array.from(example.values())));
  const scalars: Record<string, Type | undefined> = { boolean, string, number, bigint: int64 };
  return scalars[typeof example] ?? any;
}

/** The type of a field with this default. Nothing says that it is never null or undefined, so it may be both. */
export function inferFieldType(example: unknown): Type {
  const type = inferType(example);
  return type === any ? any : optional(nullable(type));
}
