import { fail, mismatch } from "../core/errors.js";
import { type Fields, isObject, isPlainObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { type Member, unwrapped } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Infer, Type, TypeDefinition } from "../core/type.js";
import { define } from "./define.js";

/** Whether a plain object has the members of a `t.object` and no others, with the right value in each literal. */
function isShapedLike(serializer: TypeSerializer, value: Fields): boolean {
  const { shape } = unwrapped(serializer);
  if (shape?.kind !== "object" || shape.plan.class !== Object) return false;
  const { members } = shape.plan;
  const fits = ({ field, required, serializer: { shape } }: Member): boolean =>
    value[field] === undefined
      ? !required
      : shape?.kind !== "enum" || !shape.isLiteral || shape.entries.some(([, it]) => it === value[field]);
  return (
    members.every(fits) &&
    Object.keys(value).every((key) => value[key] === undefined || members.some(({ field }) => field === key))
  );
}

/**
 * One of several classes or `t.object` types, written as `[key, value]`: MessagePack-CSharp's union, and the smallest
 * polymorphism for packets. A plain object is of the first `t.object` whose members and literals it has.
 */
export function keyedUnion<V extends Record<number, Type>>(variants: V): TypeDefinition<Infer<V[keyof V]>> {
  const keys = Object.keys(variants).map((key) =>
    String(+key | 0) === key ? +key : mismatch("an integer as a union's key", key, "unsupported"),
  );
  const types = keys.map((key) => variants[key]);
  const expected = `a union's key, one of ${keys.join(", ")},`;
  if (new Set(types).size < types.length) fail("unsupported", "A type has two keys in a t.keyedUnion");
  return define("keyedUnion", (context) => {
    const parts = types.map((type) => context.serializerFor(type));
    let prototypes: unknown[] | undefined;
    const indexOf = (value: unknown): number => {
      prototypes ??= parts.map((part, i) => {
        const { shape } = unwrapped(part);
        const type = shape?.kind === "object" ? shape.plan.class : types[i];
        return typeof type === "function" && type !== Object ? type.prototype : undefined;
      });
      let index = isPlainObject(value) ? parts.findIndex((part) => isShapedLike(part, value)) : -1;
      for (let prototype = value; index < 0 && isObject(prototype);)
        index = prototypes.indexOf((prototype = Object.getPrototypeOf(prototype)));
      return index < 0 ? mismatch("a value of one of the union's types", value, "unknown-type") : index;
    };
    const read = (reader: Reader, target?: unknown): unknown => {
      if (reader.peek() !== "array") reader.unexpected("a union, [key, value]");
      const length = reader.beginArray();
      const expectElement = (index: number): unknown =>
        reader.hasElement(index, length) === index < 2 ||
        fail("type-mismatch", "Expected a union, [key, value], but found an array of another length");
      expectElement(0);
      const key = reader.readNumber();
      const part = parts[keys.indexOf(key)] ?? mismatch(expected, key, "unknown-type");
      expectElement(1);
      const mayFill = isObject(target) && (!isPlainObject(target) || isShapedLike(part, target));
      const value = mayFill ? part.deserializeInto(reader, target) : part.deserialize(reader);
      expectElement(2);
      return value;
    };
    return new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          const index = indexOf(value);
          writer.beginArray(2);
          writer.writeInteger(keys[index]);
          parts[index].serialize(writer, value);
          writer.endArray();
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "keyedUnion", parts, keys, indexOf },
    );
  });
}
