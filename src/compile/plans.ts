import { VALUE_KEY } from "../core/envelope.js";
import type { Fields } from "../core/properties.js";
import type { Member, ObjectPlan, Variants } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";

// What every fast path asks about a kind of object.

/** The levels that a fast path needs below the depth limit: an envelope, the object, and a vector inside it. */
export const LEVELS_NEEDED = 3;

/** Whether direct property access means the same as what the serializer does. */
export function hasOrdinaryMembers({ members }: ObjectPlan): boolean {
  return !members.some(({ isShadowing, key }) => isShadowing || key.text === VALUE_KEY.text);
}

/** Whether writing is no more than getting the members. */
export function isPlainlyWritten(plan: ObjectPlan): boolean {
  return plan.writesOnlyMembers && hasOrdinaryMembers(plan);
}

/** Whether reading is no more than making an instance and assigning the members. A create function may return a subclass. */
export function isPlainlyRead(plan: ObjectPlan, inPlace?: boolean): boolean {
  return plan.readsOnlyMembers && hasOrdinaryMembers(plan) && (inPlace || plan.isConstructed || plan.class === Object);
}

/** Whether the value is of exactly the plan's class, with nothing to report and no field beyond the members. */
export function holdsOnlyMembers(plan: ObjectPlan, value: unknown): value is Fields {
  return (
    (value as Fields | undefined)?.constructor === plan.class &&
    (plan.isLossless || plan.checkLossless(value as Fields)) &&
    !plan.lateFields?.(value as Fields)
  );
}

/** Whether leaving out an optional member is all that its being `undefined` takes. */
export function mayOmit(plan: ObjectPlan, member: Member, isPositional: boolean): boolean {
  return !member.required && !(isPositional ? member.nullable : plan.hasDefault(member));
}

/** The tag that stands before the members, unless one of them has its name. */
export function leadingTag({ tag, members }: ObjectPlan, isPositional: boolean): ObjectPlan["tag"] {
  return isPositional || !members.some(({ key, isWritten }) => isWritten && key.text === tag?.key.text)
    ? tag
    : undefined;
}

/** The variants that are written by their members, each with its tag. */
export function taggedVariants(variants: Variants | undefined): [ObjectPlan, TypeSerializer][] {
  return (variants?.all() ?? []).flatMap(([, serializer]): [ObjectPlan, TypeSerializer][] =>
    serializer.shape?.kind === "object" && serializer.shape.plan.tag ? [[serializer.shape.plan, serializer]] : [],
  );
}
