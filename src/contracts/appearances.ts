import { Key } from "../core/key.js";
import type { Shape } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";

/** Holds a value and, after it, the objects that were too deep to be written in their places. */
export const GRAPH_KEY: Key = /* @__PURE__ */ new Key("$graph");

/** Holds the `$id` or `$ref` of an object whose own serializer could have written either for something else. */
export const SHARED_KEY: Key = /* @__PURE__ */ new Key("$shared");

/** A serializer whose objects are tracked. */
export interface Tracked extends TypeSerializer {
  readonly inner: TypeSerializer;
  /** Whether its objects are built from their content, so that they cannot exist before it. */
  readonly isOpaque: boolean;
}

/** One appearance of a shared object: it was written or read with this serializer. */
export interface Appearance {
  readonly serializer: Tracked;
  readonly value: unknown;
  readonly id: unknown;
}

function isSameShape(a: TypeSerializer, b: TypeSerializer): boolean {
  const [first, second] = [a, b].map(
    (serializer) => (serializer.shape?.kind === "lazy" ? serializer.shape.target() : serializer).shape,
  );
  if (a === b || (first && first === second)) return true;
  if (first?.kind === "object" && second?.kind === "object")
    return first.plan.class === second.plan.class && first.plan.class !== Object;
  return (
    first?.kind === second?.kind &&
    !!first?.parts?.every((part, i) => second?.parts?.[i] && isSameShape(part, second.parts[i]))
  );
}

/** Whether an object that appeared before may stand where `serializer` is declared. If not, it is copied. */
export function fits({ serializer: earlier, value }: Appearance, serializer: Tracked): boolean {
  const { shape } = serializer;
  if (earlier === serializer) return true;
  if (earlier.isOpaque || serializer.isOpaque) return false;
  if (shape?.kind === "any") return true;
  const isInstance = (of: Shape | undefined): boolean =>
    of?.kind === "object" && of.plan.class !== Object && value instanceof of.plan.class;
  if (shape?.kind === "union") return shape.variants.all().some(([, variant]) => isInstance(variant.shape));
  return shape?.kind === "object" && shape.plan.class !== Object ? isInstance(shape) : isSameShape(earlier, serializer);
}
