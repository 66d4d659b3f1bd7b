import { classesNamed } from "../contracts/contract.js";
import { keepTag, peekTag, peekTagValue, tagged } from "../contracts/tagging.js";
import { quote } from "../core/describe.js";
import { TYPE_KEY } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { Key } from "../core/key.js";
import { type Fields, isObject, isPlainObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Tag } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Class, Infer, Type, TypeDefinition } from "../core/type.js";
import { define } from "./define.js";

/** The TypeScript type of a `t.union`. A plain object carries the deciding key; a class instance need not. */
export type InferUnion<K extends string, V> = {
  [N in keyof V]: V[N] extends Class
    ? Infer<V[N]>
    : K extends keyof Infer<V[N]>
      ? Infer<V[N]>
      : Infer<V[N]> & Record<K, N>;
}[keyof V];

/** One of several classes or `t.object` types, told apart by the member `key`, wherever it stands. */
export function union<K extends string, V extends Record<string, Type>>(
  key: K,
  variants: V,
): TypeDefinition<InferUnion<K, V>> {
  const tagKey = new Key(key);
  const names = Object.keys(variants);
  const expected = `a ${quote(key)} of ${names.map(quote).join(", ")}`;
  return define("union", (context) => {
    let byName: Map<string, TypeSerializer> | undefined;
    const all = (): Map<string, TypeSerializer> =>
      (byName ??= new Map(names.map((name) => [name, tagged(context, variants[name], tagKey, name)])));
    const named = (name: string): TypeSerializer => all().get(name) ?? mismatch(expected, name, "unknown-type");

    // A plain object's tag may be a number or a boolean, and has to come back as one.
    const withOtherTag = new Map<Tag, TypeSerializer>();
    const withTag = (tag: Tag): TypeSerializer => {
      const variant = named(String(tag));
      if (typeof tag === "string") return variant;
      if (!withOtherTag.has(tag)) withOtherTag.set(tag, tagged(context, variants[String(tag)], tagKey, tag));
      return withOtherTag.get(tag) as TypeSerializer;
    };

    const nameOf = (value: unknown): string => {
      if (!isObject(value)) mismatch("an object", value);
      const prototype = Object.getPrototypeOf(value);
      const own = (value as Fields)[key];
      const ofClass = names.filter((name) => (variants[name] as Class).prototype === prototype);
      const name = (ofClass.length > 1 || isPlainObject(value)) && own !== undefined ? String(own) : ofClass[0];
      if (name === undefined) mismatch(`an object with ${expected}`, value, "unknown-type");
      // The variant's own member of that name is what gets written, so it has to agree.
      if (own !== undefined && String(own) !== name) mismatch(`a ${quote(key)} of ${quote(name)}`, own);
      return name;
    };
    /** C# writes only the class's own name. */
    const nameByType = (reader: Reader): string | undefined => {
      const classes: Type[] = classesNamed(peekTag(reader, TYPE_KEY) ?? "");
      return names.find((name) => classes.includes(variants[name]));
    };

    const read = (reader: Reader, target?: unknown): unknown => {
      if (reader.peek() !== "object") reader.unexpected("an object");
      const tag =
        peekTagValue(reader, tagKey) ??
        nameByType(reader) ??
        fail("missing-member", `The member ${quote(key)} is missing`);
      const name = String(tag);
      const held = isObject(target) ? (target as Fields)[key] : undefined;
      const isOtherVariant = (isPlainObject(target) || held !== undefined) && String(held) !== name;
      const variant = withTag(tag);
      const value =
        isOtherVariant || target === undefined ? variant.deserialize(reader) : variant.deserializeInto(reader, target);
      keepTag(value, key, tag);
      return value;
    };
    /** The variants that have been selected, by prototype and then by the value's own tag. */
    const selected = new Map<unknown, Map<unknown, TypeSerializer>>();
    const select = (value: unknown): TypeSerializer => {
      const prototype = isObject(value) && Object.getPrototypeOf(value);
      const own = (value as Fields | undefined)?.[key];
      let variant = selected.get(prototype)?.get(own);
      if (variant) return variant;
      const name = nameOf(value);
      variant = withTag(typeof own === "number" || typeof own === "boolean" ? own : name);
      if (!isObject(own)) selected.set(prototype, (selected.get(prototype) ?? new Map()).set(own, variant));
      return variant;
    };
    return new ClosureSerializer<unknown>(
      {
        serialize: (writer, value) => select(value).serialize(writer, value),
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "union", variants: { key, select, all: () => Array.from(all()), areSeveral: true } },
    );
  });
}
