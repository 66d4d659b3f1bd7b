import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { at, fail } from "../core/errors.js";
import { Key } from "../core/key.js";
import { type Fields, getOwn, hasOwn, setOwn } from "../core/properties.js";
import { admits, type Member } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Class, Type } from "../core/type.js";
import { accessorOf, type MemberSpec } from "./contract.js";
import { applyNaming } from "./naming.js";

const MAX_POSITION = 1023;

function serializerOf(context: SerializationContext, { field, type }: MemberSpec): TypeSerializer {
  try {
    return context.serializerFor(type as Type);
  } catch (error) {
    throw at(error, field);
  }
}

/** Gives each declared member its name, position and serializer in this context. */
export function resolveMembers(context: SerializationContext, type: Class, specs: readonly MemberSpec[]): Member[] {
  const taken = new Set<string | number>();
  let position = -1;
  return specs.map((spec) => {
    const { field, keepInstance = false } = spec;
    const name = spec.name ?? applyNaming(field, context.options.naming);
    const serializer = serializerOf(context, spec);
    const accessor = accessorOf(type, field);
    const optional = admits(serializer, "optional");
    position = spec.key ?? position + 1;
    if (spec.key !== undefined && (position & MAX_POSITION) !== position)
      fail("unsupported", `The key of ${quote(field)} is not from 0 to ${MAX_POSITION}`);
    for (const claim of [name, position]) {
      if (taken.has(claim))
        fail(
          "unsupported",
          `Two members of ${type.name} have the ${claim === name ? `name ${quote(name)}` : `key ${position}`}`,
        );
      taken.add(claim);
    }
    return {
      field,
      key: new Key(name),
      aliases: spec.aliases ?? [],
      position,
      serializer,
      optional,
      nullable: admits(serializer, "nullable"),
      required: spec.required ?? false,
      keepInstance,
      isWritten: !spec.deprecated && (!accessor || !!accessor.get),
      isRead: !accessor || !!accessor.set || keepInstance,
      isShadowing: !accessor && field in Object.prototype,
    };
  });
}

/** The value of a member. */
export function getMember(object: Fields, member: Member): unknown {
  return member.isShadowing ? getOwn(object, member.field) : object[member.field];
}

/** Assigns a member. An absent one does not become an own property. */
export function setMember(object: Fields, member: Member, value: unknown): void {
  // What is already there is not assigned again: a kept instance may have no setter.
  if ((value === undefined || member.keepInstance) && getMember(object, member) === value) return;
  if (member.isShadowing) setOwn(object, member.field, value);
  else object[member.field] = value;
}

/** Finds the member that a name in the input means. */
export class MemberIndex {
  private readonly exact = new Map<string, Member>();
  private readonly aliases = new Map<string, Member>();
  private readonly folded = new Map<string, Member>();

  constructor(members: readonly Member[], strict: boolean | undefined) {
    for (const member of members) {
      this.exact.set(member.key.text, member);
      for (const alias of member.aliases) this.aliases.set(alias, member);
    }
    if (strict) return;
    for (const names of [this.aliases, this.exact])
      names.forEach((member, name) => this.folded.set(name.toLowerCase(), member));
  }

  find(name: string): Member | undefined {
    return this.exact.get(name) ?? this.aliases.get(name) ?? this.folded.get(name.toLowerCase());
  }
}

/** Whether the instance has the member as a property that cannot be assigned. */
export function isLockedIn(instance: Fields, { field }: Member): boolean {
  const own = Object.getOwnPropertyDescriptor(instance, field);
  return !!own && !own.writable && !own.set;
}

/** A changeable copy of an instance, if that is frozen with any of these members. */
export function draftOf(instance: Fields, members: readonly Member[]): Fields | undefined {
  const isFrozen = Object.isFrozen(instance) && members.some(({ field }) => hasOwn(instance, field));
  return isFrozen ? Object.assign(Object.create(Object.getPrototypeOf(instance)), instance) : undefined;
}
