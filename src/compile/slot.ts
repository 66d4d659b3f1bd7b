import type { SerializationContext } from "../core/context.js";
import type { Shape } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";

/** The place of a value, with the primitives that a fast path may pass through it unchanged. */
export class Slot {
  /** What takes any value but null and undefined. */
  readonly inner: TypeSerializer;
  takesNull = false;
  takesBoolean = false;
  takesString = false;
  /** The strings that it takes, if not all. */
  names: string[] = [];
  /** The integers that are written as such. By default there is none. */
  min = 1;
  max = 0;
  /** How any other number is written. `"exact"` is float32 where that loses nothing. */
  float: "exact" | "float32" | "float64" | undefined = undefined;

  constructor(
    readonly serializer: TypeSerializer,
    { options }: SerializationContext,
    isText: boolean,
  ) {
    let inner = serializer;
    for (let { shape } = inner; shape && /^(lazy|nullable|optional)$/.test(shape.kind); { shape } = inner) {
      this.takesNull ||= shape.kind === "nullable";
      inner = shape.kind === "lazy" ? shape.target() : (shape.parts?.[0] as TypeSerializer);
    }
    this.inner = inner;
    // The C# dialect has its own way with numbers and text, which only the writer knows.
    if (inner.shape && options.dialect !== "gamedevware") this.admit(inner.shape, isText);
  }

  private admit(shape: Shape, isText: boolean): void {
    const { kind } = shape;
    const isAny = kind === "any" && !shape.hasOwnRules;
    const isNumber = isAny || kind === "number";
    this.takesNull ||= isAny;
    this.takesBoolean ||= isAny || kind === "boolean";
    this.takesString ||= isAny || kind === "string";
    if (isNumber || kind === "float") this.float = "exact";
    if (kind === "float32" || kind === "float64") this.float = kind;
    if (kind === "integer") ({ min: this.min, max: this.max } = shape);
    if (isNumber || (kind === "enum" && shape.takesAnyInteger && (shape.as ? shape.as === "number" : !isText)))
      this.min = -(this.max = Number.MAX_SAFE_INTEGER);
    if (kind === "enum") this.names = shape.entries.flatMap(([, value]) => (typeof value === "string" ? [value] : []));
  }
}
