import { type MemberDefinition, toMemberSpec } from "../contracts/contract.js";
import { ObjectSerializer } from "../contracts/members-serializer.js";
import { type Fields, isDate, isMap, isObject, isPlainObject, isSet, setOwn } from "../core/properties.js";
import { admits } from "../core/shape.js";
import type { Infer, Type, TypeDefinition } from "../core/type.js";
import { array } from "./collections.js";
import { define } from "./define.js";
import { inferType } from "./inference.js";
import { nullable } from "./wrappers.js";

/** The TypeScript type of one member of a `t.object`. */
export type InferMember<M> = M extends Type ? Infer<M> : M extends { type: infer D } ? Infer<D> : never;

/** The TypeScript type of a `t.object`. A member that may be `undefined` is optional. */
export type InferObject<S> = {
  [K in keyof S as undefined extends InferMember<S[K]> ? never : K]: InferMember<S[K]>;
} & {
  [K in keyof S as undefined extends InferMember<S[K]> ? K : never]?: InferMember<S[K]>;
} extends infer O
  ? { [K in keyof O]: O[K] }
  : never;

/** A plain object with these members. It has no defaults, so a member that is not optional is required. */
export function object<S extends Record<string, MemberDefinition>>(members: S): TypeDefinition<InferObject<S>> {
  const specs = Object.keys(members).map((field) => toMemberSpec(field, members[field]));
  return define(
    "object",
    (context) =>
      new ObjectSerializer(context, {
        class: Object,
        identity: members,
        sample: () => undefined,
        members: () =>
          specs.map((spec) => ({
            required: !spec.deprecated && !admits(context.serializerFor(spec.type as Type), "optional"),
            ...spec,
          })),
      }),
  );
}

/** A copy that shares nothing changeable with the template. */
function copyDefault(value: unknown): unknown {
  if (!isObject(value) || (Object.isFrozen(value) && !isPlainObject(value) && !Array.isArray(value))) return value;
  if (Array.isArray(value)) return value.map(copyDefault);
  if (isMap(value)) return new Map(copyDefault(Array.from(value)) as []);
  if (isSet(value)) return new Set(copyDefault(Array.from(value)) as []);
  if (isDate(value) || ArrayBuffer.isView(value))
    return new (value.constructor as new (from: unknown) => object)(value);
  const copy = Object.create(Object.getPrototypeOf(value));
  for (const key of Object.keys(value)) setOwn(copy, key, copyDefault((value as Fields)[key]));
  return copy;
}

function typeLike(example: unknown): Type {
  if (isPlainObject(example) && Object.keys(example).length) return like(example);
  if (Array.isArray(example) && example.length && example.every(isPlainObject)) return array(typeLike(example[0]));
  return typeof example === "string" ? nullable(inferType(example)) : inferType(example);
}

/** A plain object that takes its members, their types and their defaults from an example. */
export function like<T extends object>(template: T): TypeDefinition<T> {
  const defaults = copyDefault({ ...template }) as Fields;
  const specs = Object.keys(defaults).map((field) => ({ field, type: typeLike(defaults[field]) }));
  return define(
    "like",
    (context) =>
      new ObjectSerializer(context, {
        class: Object,
        identity: defaults,
        ignored: new Set(),
        dropsLateFields: true,
        create: () => copyDefault(defaults),
        sample: () => defaults,
        members: () => specs,
      }),
  );
}
