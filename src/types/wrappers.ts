import { conversionSerializer } from "../core/conversion.js";
import { fail } from "../core/errors.js";
import type { Reader } from "../core/reader.js";
import { admits, type Conversion } from "../core/shape.js";
import { ClosureSerializer, type SerializerFunctions, type TypeSerializer } from "../core/type-serializer.js";
import type { Type, TypeDefinition } from "../core/type.js";
import { define } from "./define.js";

/** The type, or `null`. */
export function nullable<T>(type: Type<T>): TypeDefinition<T | null> {
  return define("nullable", (context) => {
    const inner = context.serializerFor<unknown>(type);
    if (inner.shape?.kind === "optional") return optional(nullable(inner.shape.parts[0]));
    return new ClosureSerializer<unknown>(
      {
        serialize: (writer, value) => (value === null ? writer.writeNull() : inner.serialize(writer, value)),
        deserialize: (reader) => (reader.tryReadNull() ? null : inner.deserialize(reader)),
        deserializeInto: (reader, target) => (reader.tryReadNull() ? null : inner.deserializeInto(reader, target)),
      },
      { kind: "nullable", parts: [inner] },
    );
  });
}

/** The type, or `undefined`. A member that is `undefined` is left out; anywhere else it is written as null. */
export function optional<T>(type: Type<T>): TypeDefinition<T | undefined> {
  return define("optional", (context) => {
    const inner = context.serializerFor<unknown>(type);
    if (admits(inner, "optional")) return type;
    const isNullTaken = inner.shape !== undefined && admits(inner, "nullable");
    const tryReadAbsent = (reader: Reader): boolean =>
      (!isNullTaken || reader.peek() === "undefined") && reader.tryReadNull();
    return new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          if (value !== undefined) inner.serialize(writer, value);
          else if (isNullTaken)
            fail("unsupported", "Only a member can be absent as well as null: undefined would read back as null");
          else writer.writeNull();
        },
        deserialize: (reader) => (tryReadAbsent(reader) ? undefined : inner.deserialize(reader)),
        deserializeInto: (reader, target) =>
          tryReadAbsent(reader) ? undefined : inner.deserializeInto(reader, target),
      },
      { kind: "optional", parts: [inner] },
    );
  });
}

/** A type that is looked up when it is first used: for recursion, and for circular imports. */
export function lazy<T>(getType: () => Type<T>): TypeDefinition<T> {
  return define("lazy", getType);
}

/** A value that is written as another. `name` tells conversions with the same wire type apart in a fingerprint. */
export function convert<T, W>(wireType: Type<W>, conversion: Conversion<T, W>, name?: string): TypeDefinition<T> {
  return define("convert", (context) => conversionSerializer(context.serializerFor(wireType), conversion, name));
}

/** A serializer from two functions. */
export function custom<T>(functions: SerializerFunctions<T>): TypeSerializer<T> {
  return new ClosureSerializer<T>({
    serialize: (writer, value) => functions.serialize(writer, value),
    deserialize: (reader) => functions.deserialize(reader),
    deserializeInto: functions.deserializeInto?.bind(functions),
  });
}
