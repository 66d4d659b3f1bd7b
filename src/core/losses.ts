import { at, SerializationError, stepOf } from "./errors.js";
import { type Fields, isMap, isObject, isSet } from "./properties.js";
import type { TypeSerializer } from "./type-serializer.js";
import { halfPairs, replaceHalfPairs } from "./utf8.js";
import type { Writer } from "./writer.js";

/** Something that was written, and will not come back as it is. */
export interface Loss {
  readonly value: unknown;
  readonly reason: string;
  readonly member?: string;
}

/** By prototype, the members that have been warned of. */
const warned = /* @__PURE__ */ new WeakMap<object, Set<string | undefined>>();

/** The keys of a dictionary could otherwise fill the console and the memory. */
const MOST_WARNINGS_PER_CLASS = 32;

function isFirstWarning({ value, member }: Loss): boolean {
  const prototype = Object.getPrototypeOf(value) ?? Object.prototype;
  const members = warned.get(prototype) ?? new Set();
  if (members.has(member) || members.size >= MOST_WARNINGS_PER_CLASS) return false;
  warned.set(prototype, members.add(member));
  return true;
}

/** Deals with a loss in `value`, or in one `member` of it, as the option `losses` says. `reason` says what to add. */
export function reportLoss(writer: Writer, value: unknown, reason: string, member?: string): void {
  const { losses = "warn" } = writer.context.options;
  if (losses === "error") {
    const error = new SerializationError("unsupported", reason);
    throw member === undefined ? error : at(error, member);
  }
  const loss = { value, reason, member };
  if (losses === "warn" ? isFirstWarning(loss) : losses !== "ignore") (writer.losses ??= []).push(loss);
}

/** Reports a collection or date of a derived class, since it reads back as the built-in one. */
export function reportSubclass(writer: Writer, value: object, cure: string): void {
  const parent = Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
  if (parent && Object.getPrototypeOf(parent))
    reportLoss(
      writer,
      value,
      `A ${value.constructor.name} will read back as the built-in class; describe it with ${cure}`,
    );
}

/** The path of each object and broken string in the data. It is searched only after a loss, so that success is free. */
function pathsIn(root: unknown): Map<unknown, string> {
  const paths = new Map<unknown, string>([[root, "$"]]);
  paths.forEach((path, parent) => {
    if (!isObject(parent) || ArrayBuffer.isView(parent)) return;
    const visit = (child: unknown, key: string | number): void => {
      if ((isObject(child) || hasHalfPair(child)) && !paths.has(child)) paths.set(child, path + stepOf(key));
      if (hasHalfPair(key)) paths.set(key, path);
    };
    let i = 0;
    if (isMap(parent)) parent.forEach((child, key) => visit(child, typeof key === "string" ? key : i++));
    else if (Array.isArray(parent) || isSet(parent)) parent.forEach((child: unknown) => visit(child, i++));
    else for (const key of Object.keys(parent)) visit((parent as Fields)[key], key);
  });
  return paths;
}

function hasHalfPair(value: unknown): boolean {
  return typeof value === "string" && replaceHalfPairs(value) !== value;
}

function deliver(writer: Writer, root: unknown, hasReplacedText: boolean): void {
  const { losses = "warn" } = writer.context.options;
  const found = writer.losses ?? [];
  writer.losses = undefined;
  const reason = "Half of a surrogate pair was written as U+FFFD; cut text between characters";
  const reportsText =
    hasReplacedText && (losses === "warn" ? isFirstWarning({ value: "", reason }) : losses !== "ignore");
  if (!found.length && !reportsText) return;
  const paths = pathsIn(root);
  if (reportsText) found.push({ value: Array.from(paths.keys()).find(hasHalfPair), reason });
  for (const { value, reason, member } of found) {
    const path = (paths.get(value) ?? "$") + (member === undefined ? "" : stepOf(member));
    const error = new SerializationError("unsupported", reason, { path });
    if (losses === "error") throw error;
    if (typeof losses === "function") losses(error);
    else if (typeof console === "object") console.warn(`twinpack: ${error.message}`);
  }
}

/** Writes a whole value, and then tells of what was lost. */
export function writeRoot(writer: Writer, serializer: TypeSerializer, value: unknown): void {
  const { replaced } = halfPairs;
  writer.root = serializer;
  try {
    serializer.serialize(writer, value);
  } finally {
    writer.root = undefined;
  }
  if (writer.losses || halfPairs.replaced !== replaced) deliver(writer, value, halfPairs.replaced !== replaced);
}
