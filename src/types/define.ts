import type { SerializationContext } from "../core/context.js";
import type { Shape } from "../core/shape.js";
import { type Type, TypeDefinition } from "../core/type.js";
import { ClosureSerializer, type SerializerFunctions } from "../core/type-serializer.js";

/** A type whose serializer depends on the context. */
export function define<T>(kind: string, resolve: (context: SerializationContext) => Type): TypeDefinition<T> {
  return new TypeDefinition<T>(kind, resolve);
}

/** A type with no parts, which behaves the same in every context. */
export function defineLeaf<T>(
  kind: string,
  functions: SerializerFunctions<T>,
  shape: Shape = { kind: "leaf", name: kind },
): TypeDefinition<T> {
  return define(kind, () => new ClosureSerializer(functions, shape));
}
