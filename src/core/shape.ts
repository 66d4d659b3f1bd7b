import type { Key } from "./key.js";
import type { Fields } from "./properties.js";
import type { Reader } from "./reader.js";
import type { TypeSerializer } from "./type-serializer.js";
import type { Class } from "./type.js";

/** One member of an object, as a context resolved it. */
export interface Member {
  readonly field: string;
  readonly key: Key;
  readonly aliases: readonly string[];
  /** Its index in the compact layout. */
  readonly position: number;
  readonly serializer: TypeSerializer;
  /** Left out when it is `undefined`. */
  readonly optional: boolean;
  /** Whether null is a value of its own, and so cannot stand for "absent". */
  readonly nullable: boolean;
  readonly required: boolean;
  readonly keepInstance: boolean;
  readonly isWritten: boolean;
  readonly isRead: boolean;
  /** Named like a property of `Object.prototype`, so only an own property counts. */
  readonly isShadowing: boolean;
}

/** What tells a variant from the others. */
export type Tag = string | number | boolean;

/** The objects of exactly one class, or of one `t.object`, and the ways back from a fast path to their serializer. */
export interface ObjectPlan {
  /** `Object` for a `t.object`. */
  readonly class: Class;
  /** The class, or what stands for it in a `t.object`. */
  readonly identity: object;
  /** Whether `create` looks at the members. */
  readonly needsData: boolean;
  readonly members: readonly Member[];
  /** A discriminating member written first, such as `_type`. */
  readonly tag?: { readonly key: Key; readonly value: Tag };
  /** The members by position; `undefined` where there is none. */
  readonly slots: readonly (Member | undefined)[];
  /** Whether `layout` is `"compact"`, and these objects can have it. */
  readonly isCompact: boolean;
  /** Whether the members' positions depend on the compiler, so that nothing may be written by them. */
  readonly hasUnsureOrder: boolean;
  /** Whether it is known by now that writing these objects has nothing to report. */
  readonly isLossless: boolean;
  /** Whether it is known by now that each member of a new instance can be assigned. */
  readonly isAssignable: boolean;
  /** Whether `new class()` with no arguments is all that `create` does. */
  readonly isConstructed: boolean;
  /** Whether members are all there is to write: no hook, no kept member, no `$id`. */
  readonly writesOnlyMembers: boolean;
  /** Whether `create` and assigning members is all there is to reading. */
  readonly readsOnlyMembers: boolean;
  /** For a class that stores every field: those of a value that a new instance does not have. */
  readonly lateFields: ((value: Fields) => string[] | undefined) | undefined;
  /** Whether the plan reads and writes a math class, which is never polymorphic. */
  readonly isMath: boolean;
  /** Whether a new instance has a value there, so that leaving the member out would not read back as `undefined`. */
  hasDefault(member: Member): boolean;
  /** Whether a new instance has no such property at all. */
  lacksByDefault(member: Member): boolean;
  /** Learns from the first value whether the objects are lossless, and returns that. */
  checkLossless(value: Fields): boolean;
  /** Learns from the first new instance whether its members are assignable, and returns that. */
  checkAssignable(instance: Fields): boolean;
  /** Whether the value of a member is a default that other instances have too. */
  isSharedDefault(member: Member, value: unknown): boolean;
  /** Whether a member of the input by this name is passed over, with no more to it. */
  skips(name: string): boolean;
  /** Whether reading in place may fill this value. */
  canFill(target: unknown): boolean;
  /** Whether input may give an object this field, though a new one lacks it. */
  takesLateField(object: Fields, name: string): boolean;
  /** `data` has the members by name, if `needsData`. */
  create(data?: Fields): Fields;
  /** Describes what the constructor threw. */
  constructorError(thrown: unknown): Error;
  /** The serializer of the same objects, with another tag. */
  withTag(key: Key, value: Tag): TypeSerializer;
  /** The value of one member of the next object. Consumes nothing. */
  peekMember(reader: Reader, field: string): unknown;
  /** Reads the next object into an instance that has just been made. */
  readNew(reader: Reader, instance: Fields): Fields;
  /** Reads the value of one member into what `target` has there. */
  fillMember(reader: Reader, target: Fields, member: Member): void;
  /** Reads the rest of a map of `count` entries, after `entries` of them matched the first `members`, in order. */
  resumeMap(reader: Reader, target: Fields, inPlace: boolean, count: number, entries: number, members: number): Fields;
  /** Reads the rest of a compact array of `length` elements, from `position` on. Its envelope has given `ofTag`. */
  resumeArray(
    reader: Reader,
    target: Fields,
    inPlace: boolean,
    length: number,
    position: number,
    ofTag?: Member,
  ): Fields;
}

/** What a built-in serializer is made of. `parts` are the serializers that it calls for what it contains. */
export type Shape = { readonly parts?: readonly TypeSerializer[] } & (
  | { readonly kind: "boolean" | "string" | "number" | "float32" | "float64" }
  /** `hasOwnRules` rules out the fast paths for reading plain data. */
  | { readonly kind: "any"; readonly hasOwnRules?: boolean }
  | {
      readonly kind: "check";
      readonly parts: readonly TypeSerializer[];
      readonly rule: Rule;
      verify(value: unknown): void;
    }
  /** A float32 where that loses nothing, else a float64. */
  | { readonly kind: "float" }
  | { readonly kind: "integer"; readonly min: number; readonly max: number }
  | {
      readonly kind: "quantized";
      readonly min: number;
      readonly max: number;
      readonly bits: number;
      readonly toStep: (value: unknown) => number;
      readonly fromStep: (step: number) => number;
    }
  | {
      readonly kind: "enum";
      readonly entries: readonly [string, unknown][];
      readonly as?: "name" | "number";
      readonly takesAnyInteger?: boolean;
      readonly isFlags?: boolean;
      readonly isLiteral?: boolean;
      readonly hasFallback?: boolean;
    }
  /** Any other value with no parts. `name` stands for its wire form. */
  | {
      readonly kind: "leaf";
      readonly name: string;
      /** For a typed array: the serializer of its elements as an array, and its class. */
      readonly list?: { readonly serializer: TypeSerializer; readonly type: new (items: unknown[]) => unknown };
    }
  | {
      readonly kind: "nullable" | "optional" | "set" | "collection" | "tuple" | "map" | "record" | "oneOf";
      readonly parts: readonly TypeSerializer[];
    }
  | { readonly kind: "array"; readonly parts: readonly TypeSerializer[]; readonly id?: string }
  | {
      readonly kind: "convert";
      readonly name?: string;
      readonly parts: readonly TypeSerializer[];
      readonly conversion: Conversion<unknown, unknown>;
    }
  /** A recursive type, which is known only once it has been resolved. */
  | { readonly kind: "lazy"; readonly target: () => TypeSerializer }
  | { readonly kind: "object"; readonly plan: ObjectPlan; readonly variants?: Variants }
  | { readonly kind: "union"; readonly variants: Variants }
  | {
      readonly kind: "keyedUnion";
      readonly parts: readonly TypeSerializer[];
      /** The key of each part. */
      readonly keys: readonly number[];
      /** The index of the part that a value is of. */
      indexOf(value: unknown): number;
    }
);

/** What `t.check` can ask of a value. */
export interface Rule {
  /** The smallest number allowed. */
  min?: number | bigint;
  /** The largest number allowed. */
  max?: number | bigint;
  /** Refuses NaN and the infinities. */
  finite?: boolean;
  /** Of a string in UTF-16 code units, of bytes, or of a container in elements. */
  minLength?: number;
  /** Counted as `minLength` is, and checked before a container is built. */
  maxLength?: number;
  /** What a string has to match somewhere. */
  pattern?: RegExp;
}

/** The concrete types that may stand where a class or union is declared. */
export interface Variants {
  /** The member that tells them apart. */
  readonly key: string;
  /** The serializer of exactly this value's type. */
  select(value: unknown): TypeSerializer;
  /** Every variant that input can name. */
  all(): [name: string, serializer: TypeSerializer][];
  /** Whether input can name another type than the declared one, which must then be found before building it. */
  readonly areSeveral: boolean;
}

/** Whether the serializer takes `null` (`"nullable"`) or `undefined` (`"optional"`) as a value of its own. */
export function admits(serializer: TypeSerializer, kind: "nullable" | "optional"): boolean {
  const { shape } = serializer;
  if (shape?.kind === "nullable" || shape?.kind === "optional")
    return shape.kind === kind || admits(shape.parts[0], kind);
  if (shape?.kind === "any") return true;
  if (shape?.kind === "check" || shape?.kind === "oneOf") return shape.parts.some((part) => admits(part, kind));
  if (shape?.kind === "convert") return kind === "nullable" && admits(shape.parts[0], kind);
  if (shape?.kind === "enum") return kind === "nullable" && shape.entries.some(([, value]) => value === null);
  // Nothing is known of a custom serializer, so null has to be left to it.
  return kind === "nullable" && !shape;
}

/** The serializer of the values themselves, inside what only adds null, undefined or a rule. */
export function unwrapped(serializer: TypeSerializer): TypeSerializer {
  const { shape } = serializer;
  if (shape?.kind === "lazy") return unwrapped(shape.target());
  const isWrapper = shape?.kind === "nullable" || shape?.kind === "optional" || shape?.kind === "check";
  return isWrapper ? unwrapped(shape.parts[0]) : serializer;
}

/** Whether no value of the serializer is an object. */
export function isPrimitive(serializer: TypeSerializer): boolean {
  return /^(boolean|string|number|float\d*|integer|quantized|enum)$/.test(unwrapped(serializer).shape?.kind ?? "");
}

/** Whether each value of the serializer is a number. */
export function isNumeric(serializer: TypeSerializer): boolean {
  return /^(number|float\d*|integer|quantized)$/.test(serializer.shape?.kind ?? "");
}

/** Some members of a plan, in an order on which the builds of every compiler agree. */
export function inAgreedOrder({ members, hasUnsureOrder }: ObjectPlan, keeps: (member: Member) => boolean): Member[] {
  return members
    .filter(keeps)
    .sort((a, b) => (hasUnsureOrder ? (a.key.text < b.key.text ? -1 : 1) : a.position - b.position));
}

/** How a value turns into the one that is written, and back. */
export interface Conversion<T, W> {
  toWire(value: T): W;
  fromWire(wire: W): T;
  /** Lets reading in place and deltas change the value that is there, where `accepts` allows it. */
  readonly inPlace?: { accepts(target: unknown): boolean; assign(target: T, wire: W): unknown };
}
