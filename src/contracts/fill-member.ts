import { builtInName, fillTypedArray } from "../core/bytes.js";
import { fail } from "../core/errors.js";
import { type Fields, hasOwn, isMap, isObject, isPlainObject, isReusable, isSet, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { type Member, type ObjectPlan, unwrapped } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { getMember, setMember } from "./members.js";

// How a value gets into a member of a live object: an engine's node, a mesh, a store.

const lookupSetter = (Object.prototype as { __lookupSetter__(this: object, key: string): unknown }).__lookupSetter__;

/** Whether assigning the member runs code. */
export function hasSetter(target: Fields, { field }: Member): boolean {
  return lookupSetter.call(target, field) !== undefined;
}

/** Whether the member holds a vector or a container: something that belongs to its owner, and has no identity. */
export function holdsParts({ serializer }: Member): boolean {
  const { shape } = unwrapped(serializer);
  if (shape?.kind === "object") return shape.plan.isMath || shape.plan.class === Object;
  return shape?.kind === "convert"
    ? !!shape.conversion.inPlace
    : /^(array|tuple|set|map|record|leaf)$/.test(shape?.kind ?? "");
}

/**
 * Copies a vector, or one level of a container: into `target`, or without one into a new value. Gives `undefined` if
 * the value is of another kind, or the target cannot be changed.
 */
export function copyParts(serializer: TypeSerializer, source: unknown, target?: unknown): unknown {
  const { shape } = unwrapped(serializer);
  if (!isObject(source) || (target !== undefined && !isReusable(target))) return undefined;
  if (shape?.kind === "convert") {
    const { conversion } = shape;
    if (!conversion.inPlace?.accepts(target ?? source)) return undefined;
    if (!target) return conversion.fromWire(conversion.toWire(source));
    conversion.inPlace.assign(target, conversion.toWire(source));
    return target;
  }
  if (shape?.kind === "object" && shape.plan.isMath) {
    const copy = (target ?? shape.plan.create()) as Fields;
    if (!shape.plan.canFill(copy)) return undefined;
    for (const { field, serializer } of shape.plan.members) {
      const part = (source as Fields)[field];
      copy[field] = copyParts(serializer, part, copy[field]) ?? part;
    }
    return copy;
  }
  if (target && builtInName(target) !== builtInName(source)) return undefined;
  if (ArrayBuffer.isView(source))
    return target ? fillTypedArray(target, source) : (source as Uint8Array).map((it) => it);
  if (shape?.kind === "collection") return undefined;
  if (Array.isArray(source)) return Object.assign(target ?? [], source, { length: source.length });
  if (isMap(source) || isSet(source)) {
    const copy = (target ?? (isMap(source) ? new Map() : new Set())) as Map<unknown, unknown> & Set<unknown>;
    copy.clear();
    source.forEach((item: unknown, key: unknown) => (isMap(source) ? copy.set(key, item) : copy.add(item)));
    return copy;
  }
  if (!isPlainObject(source) || !isPlainObject(target ?? {})) return undefined;
  const copy = (target ?? {}) as Fields;
  for (const key of Object.keys(copy)) if (!hasOwn(source, key)) delete copy[key];
  for (const key of Object.keys(source)) setOwn(copy, key, source[key]);
  return copy;
}

function isSameVector(serializer: TypeSerializer, a: unknown, b: unknown): boolean {
  const { shape } = unwrapped(serializer);
  if (shape?.kind !== "object" || !shape.plan.isMath || !isObject(a) || !isObject(b) || a === b) return false;
  return shape.plan.members.every(({ field }) => Object.is((a as Fields)[field], (b as Fields)[field]));
}

/**
 * Gives a member its new value. `own` is the object that it held, if that should stay in its place: a setter that
 * keeps what it is given then gets it back, with the new content.
 */
export function assignMember(target: Fields, member: Member, value: unknown, own?: unknown): void {
  const { field, serializer } = member;
  if (member.isShadowing || value === undefined) return setMember(target, member, value);
  // Not assigning matters: setting Babylon.js' `rotation`, even to what it is, clears `rotationQuaternion`.
  if ((member.keepInstance && value === own) || (own !== value && isSameVector(serializer, value, own))) return;
  const isAssigned = Reflect.set(target, field, value);
  if (isAssigned && (own === undefined || value === own || !hasSetter(target, member))) return;
  const held = target[field];
  if (isAssigned) {
    if (held === value && copyParts(serializer, value, own)) target[field] = own;
  } else if (member.isRead && !Object.is(held, value) && !(isObject(held) && copyParts(serializer, value, held))) {
    fail("unsupported", "The member can be neither assigned nor filled");
  }
}

/** What a member holds, if input may change that: not a shared default, and not an object that it has filled already. */
export function claimHeld(
  reader: Reader,
  plan: Pick<ObjectPlan, "isSharedDefault"> | undefined,
  member: Member,
  held: unknown,
): unknown {
  if (member.keepInstance) return held;
  return isObject(held) && !plan?.isSharedDefault(member, held) ? reader.claim(held) : undefined;
}

/** Whether a change has to go to a copy of what the member holds: that is not its own, or a setter has to see it. */
export function needsStandIn(target: Fields, member: Member, held: unknown, own: unknown): boolean {
  return isObject(held) && !member.keepInstance && (!own || hasSetter(target, member));
}

/** Reads a member's value into the one that it has. A setter gets a copy, so that it sees the change as one. */
export function fillMember(
  reader: Reader,
  plan: Pick<ObjectPlan, "isSharedDefault">,
  target: Fields,
  member: Member,
): void {
  const { serializer } = member;
  const current = getMember(target, member);
  const own = claimHeld(reader, plan, member, current);
  // Under references, others will point at the very object that was read into.
  const isCopied =
    needsStandIn(target, member, current, own) &&
    !(own && reader.references) &&
    (own || unwrapped(serializer).shape?.kind === "object");
  const standIn = isCopied ? copyParts(serializer, current) : undefined;
  assignMember(target, member, serializer.deserializeInto(reader, standIn ?? own), own);
}
