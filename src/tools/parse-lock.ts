import { Json } from "../api/json.js";
import { hasOwn, isPlainObject } from "../core/properties.js";
import type { Untyped } from "../core/type.js";
import { ModelError } from "./errors.js";
import type { Lock } from "./lock.js";

type Test = (it: Untyped) => boolean;

const isText: Test = (it) => typeof it === "string";
const isListOf = (it: Untyped, test: Test): boolean => Array.isArray(it) && it.every(test);
const isRecordOf = (it: Untyped, test: Test): boolean => isPlainObject(it) && Object.values(it).every(test);
const areNames: Test = (it) => it === undefined || isListOf(it, isText);

/** The first entry of a lock that lacks what a comparison needs, as after a bad merge. */
function damagedEntryOf({ exports, objects }: Lock): string | undefined {
  const isType: Test = (it) => {
    if (isText(it)) return it[0] !== "#" || hasOwn(objects, it.slice(1));
    switch (it?.kind) {
      case "integer":
      case "quantized":
        return typeof it.min === "number" && typeof it.max === "number";
      case "literal":
        return Array.isArray(it.values);
      case "enum":
        return isPlainObject(it.entries);
      case "union":
      case "keyedUnion":
        return isRecordOf(it.variants, isType);
    }
    const fewestParts = it?.kind === "tuple" ? 0 : it?.kind === "map" || it?.kind === "entry" ? 2 : 1;
    return isText(it?.kind) && isListOf(it.of, isType) && it.of.length >= fewestParts;
  };
  const isMember: Test = (it) => isText(it?.name) && areNames(it.aliases) && isType(it.type);
  const isClass: Test = (it) =>
    isListOf(it?.members, isMember) &&
    areNames(it.names) &&
    (it.subclasses === undefined || isRecordOf(it.subclasses, isType));
  const isExport: Test = (it) =>
    isRecordOf(it?.types, isType) &&
    (it.kind === "protocol" || "" in it.types) &&
    isPlainObject(it.options) &&
    isListOf(it.formats, isText);
  return (
    Object.keys(exports).find((name) => !isExport(exports[name])) ??
    Object.keys(objects).find((id) => !isClass(objects[id]) && !isType(objects[id]))
  );
}

/** A lock from its text, in any encoding that the JSON reader takes. */
export function parseLock(bytes: Uint8Array, path: string): Lock {
  const result = Json.tryDeserialize(bytes, undefined, { typeInformation: "never" });
  if (!result.ok) throw new ModelError(`cannot read ${path}: ${result.error.message}`);
  const lock = result.value;
  if (lock?.twinpackLock > 1) throw new ModelError(`${path} was written by a later twinpack`);
  if (lock?.twinpackLock !== 1 || !isPlainObject(lock.exports) || !isPlainObject(lock.objects))
    throw new ModelError(`${path} is not a lock; write one with twinpack export --to lock`);
  const damaged = damagedEntryOf(lock);
  if (damaged !== undefined)
    throw new ModelError(`${path} is damaged in ${JSON.stringify(damaged)}; restore it from your last release`);
  return lock;
}
