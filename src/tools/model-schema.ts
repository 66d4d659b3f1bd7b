import { plainContext } from "../api/plain.js";
import { reachableFrom } from "../core/reachable.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { SchemaBuilder, schemaDocument } from "../schema/json-schema.js";
import type { JsonSchema } from "../schema/leaf-schemas.js";
import { ModelError } from "./errors.js";
import type { Model, Root } from "./model.js";

/** A file may be of any export that is not a part of another. Each export is a definition too. */
export function schemaOfModel({ roots }: Model, only: string | undefined): JsonSchema {
  const builder = new SchemaBuilder();
  const chosen = roots.filter(({ name }) => name === (only ?? name));
  if (!chosen.length) throw new ModelError(`the model exports no type named ${only}`);
  const schemas = chosen.map(({ type, options }) => builder.root(type, options));
  const { definitions } = builder;
  // An object's members are open, so the schema of a part would accept nearly any file.
  const isPart = (root: Root): boolean => chosen.some((other) => holds(other, root) && !holds(root, other));
  const outermost = schemas.filter(
    (_, i) => !isPart(chosen[i]) && chosen.findIndex(({ type }) => type === chosen[i].type) === i,
  );
  chosen.forEach(({ name, messageId }, i) => (definitions[name + (messageId ?? "")] ??= schemas[i]));
  return schemaDocument(outermost.length > 1 ? { anyOf: outermost } : outermost[0], definitions);
}

/** Whether one export's values hold the other's. */
function holds(outer: Root, inner: Root): boolean {
  const context = plainContext(outer.options);
  const target = context.serializerFor(inner.type);
  const identityOf = ({ shape }: TypeSerializer): unknown => (shape?.kind === "object" ? shape.plan.identity : shape);
  return Array.from(reachableFrom([context.serializerFor(outer.type)])).some(
    (part) => identityOf(part) === identityOf(target),
  );
}
