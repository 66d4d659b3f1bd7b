import { fail } from "../core/errors.js";
import { isObject, isPlainObject } from "../core/properties.js";
import type { Class, Type } from "../core/type.js";
import {
  checkDefined,
  type ContractOptions,
  declareContract,
  declareMember,
  type MemberOptions,
  type MemberSpec,
  metadataSymbol,
} from "./contract.js";

/** What a standard decorator is told about a member of type `V`. Spelled out, because TypeScript 4.9 lacks it. */
export interface MemberContext<V = unknown> {
  readonly kind: "field" | "accessor" | "getter" | "setter";
  readonly name: string | symbol;
  readonly access: { get?(object: never): V; set?(object: never, value: V): void };
}

/** `T` with its collections read-only, since a field may be declared that way. */
export type ReadonlyView<T> = T extends (infer E)[]
  ? readonly E[]
  : T extends Map<infer K, infer V>
    ? ReadonlyMap<K, V>
    : T extends Set<infer E>
      ? ReadonlySet<E>
      : T;

/** `unknown` if a field of type `V` can be stored as `T`; else a type that makes the decorator a compile error. */
export type Fits<V, T> = 0 extends 1 & T
  ? unknown
  : [V, Extract<T, null | undefined>] extends [ReadonlyView<T>, V]
    ? unknown
    : { "the member type does not fit the field": T };

/** A decorator, standard or legacy, for a field or accessor that is stored as `T`. */
export interface MemberDecorator<T> {
  <V>(value: unknown, context: MemberContext<V> & Fits<V, T>): void;
  <O extends object, K extends string>(
    prototype: O & (K extends keyof O ? Fits<O[K], T> : unknown),
    field: K,
    descriptor?: unknown,
  ): void;
}

/** A decorator, standard or legacy, for a field or accessor of any type. */
export type AnyMemberDecorator = (target: unknown, context: MemberContext | string, descriptor?: unknown) => void;

/** `@dataMember(type, options)`. Without a type, it is inferred from a new instance. */
export interface DataMember {
  (target: unknown, context: MemberContext | string, descriptor?: unknown): void;
  <T>(type: Type<T>, options?: MemberOptions): MemberDecorator<T>;
  (options?: MemberOptions): AnyMemberDecorator;
}

/** `@ignoreDataMember`, with or without parentheses. */
export interface IgnoreDataMember extends AnyMemberDecorator {
  (): AnyMemberDecorator;
}

/** `@dataContract(name)` or `@dataContract(options)`. */
export interface DataContract {
  (options?: string | ContractOptions): (type: Class, context?: unknown) => void;
  (type: Class, context?: unknown): void;
}

interface StandardContext extends MemberContext {
  readonly static: boolean;
  readonly private: boolean;
  readonly metadata?: object;
}

let membersDeclared = 0;

function isDecoratorCall(args: unknown[]): boolean {
  return typeof args[1] === "string" || (isObject(args[1]) && "kind" in args[1]);
}

function memberDecorator(spec: Omit<MemberSpec, "field">): AnyMemberDecorator {
  const order = ++membersDeclared;
  return (target, context) => {
    const standard = isObject(context) ? (context as StandardContext) : undefined;
    const field = standard ? standard.name : context;
    if (standard ? standard.static : typeof target === "function") return;
    if (standard?.private || typeof field !== "string") {
      if (spec.ignored) return;
      fail("unsupported", `${String(field)} cannot be reached from outside; mark an accessor for it`);
    }
    if ("type" in spec) checkDefined(spec.type, field);
    const owner = standard ? standard.metadata : target;
    declareMember(owner ?? fail("unsupported", "Standard decorators need TypeScript 5.2 or later"), {
      ...spec,
      field,
      order,
    });
  };
}

/**
 * TypeScript gives standard decorators their class's metadata only if `Symbol.metadata` exists when the class is
 * defined, which is before any of them runs. So importing a member decorator adds it, with the value that Babel and
 * esbuild assume.
 */
function withMetadata<T>(decorator: (...args: unknown[]) => unknown): T {
  if (!("metadata" in Symbol)) Reflect.set(Symbol, "metadata", metadataSymbol());
  return decorator as T;
}

/** Marks a field or accessor to be stored. */
export const dataMember: DataMember = /* @__PURE__ */ withMetadata((...args) => {
  if (isDecoratorCall(args)) return memberDecorator({ isBare: true })(args[0], args[1] as string);
  const [first, options] = args;
  return memberDecorator(
    !args.length || isPlainObject(first) ? { ...(first as object) } : { ...(options as object), type: first as Type },
  );
});

/** Keeps a field from being stored, whatever else says so. */
export const ignoreDataMember: IgnoreDataMember = /* @__PURE__ */ withMetadata((...args) => {
  const decorate = memberDecorator({ ignored: true });
  return args.length ? decorate(args[0], args[1] as string) : decorate;
});

/** Gives a class its wire name and other options. */
export const dataContract = ((options: string | ContractOptions | Class = {}) => {
  if (typeof options === "function") return declareContract(options, {});
  return (type: Class) => declareContract(type, typeof options === "string" ? { name: options } : options);
}) as DataContract;
