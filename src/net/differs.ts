import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail } from "../core/errors.js";
import { isPlainObject } from "../core/properties.js";
import { admits } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { string } from "../types/scalars.js";
import { dictionaryDiffer } from "./dictionary-differ.js";
import type { Differ, DifferOf } from "./differ.js";
import {
  choiceDiffer,
  conversionDiffer,
  float32Differ,
  integerDiffer,
  quantizedDiffer,
  wholeDiffer,
} from "./leaf-differs.js";
import { arrayKind, listDiffer, SET_KIND } from "./list-differ.js";
import { objectDiffer } from "./object-differ.js";

/** The member that a list's elements are matched by, if they have it. */
export function checkId(id: string | undefined, { shape }: TypeSerializer): string | undefined {
  const isMissing =
    id !== undefined && shape?.kind === "object" && !shape.plan.members.some(({ field }) => field === id);
  return isMissing ? fail("unsupported", `The elements have no member ${quote(id)} to be matched by`) : id;
}

function makeDiffer(serializer: TypeSerializer, context: SerializationContext, differOf: DifferOf): Differ {
  const { shape } = serializer;
  switch (shape?.kind) {
    case "lazy":
      return differOf(shape.target());
    case "integer":
      // The difference of two safe integers need not be one.
      return shape.max - shape.min < 1e10 ? integerDiffer(shape) : wholeDiffer(serializer);
    case "float32":
      return float32Differ(serializer);
    case "quantized":
      return quantizedDiffer(shape);
    case "convert":
      return conversionDiffer(serializer, shape);
    case "object":
    case "union":
      return objectDiffer(serializer, shape.variants, differOf);
    case "array":
      return listDiffer(serializer, arrayKind(checkId(shape.id, shape.parts[0])), shape.parts, differOf);
    case "tuple":
      return listDiffer(serializer, arrayKind(undefined, shape.parts.length), shape.parts, differOf);
    case "set":
      return listDiffer(serializer, SET_KIND, shape.parts, differOf);
    case "map":
    case "record":
      return dictionaryDiffer(serializer, shape.kind === "record", shape.parts, differOf);
    case "nullable":
    case "optional": {
      let [inner] = shape.parts;
      while (inner.shape?.kind === "nullable" || inner.shape?.kind === "optional") [inner] = inner.shape.parts;
      const pick = (value: unknown): Differ | undefined =>
        value === null || value === undefined ? undefined : differOf(inner);
      return choiceDiffer(serializer, pick, (value) => admits(serializer, value === null ? "nullable" : "optional"));
    }
    case "any": {
      const list = listDiffer(serializer, arrayKind(), [serializer], differOf);
      const record = dictionaryDiffer(serializer, true, [context.serializerFor(string), serializer], differOf);
      return choiceDiffer(
        serializer,
        (value) => (Array.isArray(value) ? list : isPlainObject(value) ? record : undefined),
        () => true,
      );
    }
  }
  return wholeDiffer(serializer);
}

/** Makes each serializer's differ once, when it is first needed. */
export function differsOf(context: SerializationContext): DifferOf {
  const known = new Map<TypeSerializer, Differ>();
  const differOf: DifferOf = (serializer) => {
    let differ = known.get(serializer);
    if (!differ) known.set(serializer, (differ = makeDiffer(serializer, context, differOf)));
    return differ;
  };
  return differOf;
}
