import { invalidateContexts } from "../core/context.js";

/** Unknown members by name, and unknown elements of the compact layout by position. */
export type KeptMembers = Map<string | number, unknown>;

const keptByObject = /* @__PURE__ */ new WeakMap<object, KeptMembers>();
const typesThatKept = /* @__PURE__ */ new WeakSet<object>();

/** Remembers a member of the input that `object` has no place for. `type` identifies its class or `t.object`. */
export function keepMember(type: object, object: object, key: string | number, value: unknown): void {
  keptByObject.set(object, (keptByObject.get(object) ?? new Map()).set(key, value));
  if (typesThatKept.has(type)) return;
  // Only from now on do this type's writers look for kept members; all other types stay on their fast path.
  typesThatKept.add(type);
  invalidateContexts();
}

/** Whether any object of this type may have kept members. */
export function hasKeptMembers(type: object): boolean {
  return typesThatKept.has(type);
}

/** What was kept for the object. */
export function keptMembersOf(object: object): KeptMembers | undefined {
  return keptByObject.get(object);
}
