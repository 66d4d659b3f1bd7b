import type { Reader } from "./reader.js";
import type { Conversion } from "./shape.js";
import { ClosureSerializer, type TypeSerializer } from "./type-serializer.js";

/** The serializer of values that `inner` writes in their converted form. */
export function conversionSerializer<T, W>(
  inner: TypeSerializer<W>,
  conversion: Conversion<T, W>,
  name?: string,
): TypeSerializer<T> {
  const { inPlace } = conversion;
  const read = (reader: Reader, target?: unknown): T => {
    const wire = inner.deserialize(reader);
    if (!inPlace?.accepts(target)) return conversion.fromWire(wire);
    inPlace.assign(target as T, wire);
    return target as T;
  };
  return new ClosureSerializer<T>(
    {
      serialize: (writer, value) => inner.serialize(writer, conversion.toWire(value)),
      deserialize: read,
      deserializeInto: read,
    },
    { kind: "convert", name, parts: [inner], conversion },
  );
}
