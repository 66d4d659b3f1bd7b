import type { SerializationContext } from "./context.js";
import type { TypeSerializer } from "./type-serializer.js";

/** A class, abstract or not, whatever its constructor takes. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type Class<T = unknown> = Function & { readonly prototype: T };

/** A type made by `t`. It is independent of any context, and becomes a serializer when one resolves it. */
export class TypeDefinition<T = unknown> {
  /** Never set: it carries `T` for inference. */
  declare readonly valueType?: T;

  constructor(
    /** The name of the `t` member that made it, such as `"array"` or `"enum"`; for factories to look at. */
    readonly kind: string,
    /** Builds the built-in serializer. It may return another type instead. */
    readonly resolve: (context: SerializationContext) => Type,
  ) {}
}

/** Anything that describes a value: a member of `t`, a class, or a serializer. */
export type Type<T = unknown> = TypeDefinition<T> | TypeSerializer<T> | Class<T>;

/** The TypeScript type of the values that a twinpack type describes. */
export type Infer<D> =
  D extends TypeDefinition<infer T> ? T : D extends TypeSerializer<infer T> ? T : D extends Class<infer T> ? T : never;

/** `T`, but not a place to infer it from, so that the type argument alone decides. */
export type Exactly<T> = [T][T extends unknown ? 0 : never];

/** The type of untyped data, which callers may use freely, as they do the result of `JSON.parse`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;
