import type { TypeSerializer } from "./type-serializer.js";

/** The serializers that one calls directly. */
function partsOf({ shape }: TypeSerializer): readonly TypeSerializer[] {
  if (shape?.kind === "lazy") return [shape.target()];
  if (shape?.kind === "leaf" && shape.list) return [shape.list.serializer];
  if (shape?.kind !== "object" && shape?.kind !== "union") return shape?.parts ?? [];
  const members = shape.kind === "object" ? shape.plan.members.map(({ serializer }) => serializer) : [];
  const untagged = shape.kind === "object" && shape.variants?.areSeveral ? [shape.variants.select({})] : [];
  return members.concat(
    untagged,
    (shape.variants?.all() ?? []).map(([, variant]) => variant),
  );
}

/** The serializers, and all that they lead to. */
export function reachableFrom(serializers: readonly TypeSerializer[]): Set<TypeSerializer> {
  const found = new Set(serializers);
  found.forEach((serializer) => partsOf(serializer).forEach((part) => found.add(part)));
  return found;
}
