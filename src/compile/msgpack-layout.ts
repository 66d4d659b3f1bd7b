import { viewOf } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { VALUE_KEY, writeLabel } from "../core/envelope.js";
import type { ObjectPlan } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { keyBytes, putContainerHeader } from "../msgpack/encode.js";
import { FIXARRAY, FIXMAP } from "../msgpack/tags.js";
import { MsgPackWriter } from "../msgpack/writer.js";
import { leadingTag } from "./plans.js";

// The constant bytes that MessagePack's fast paths write and expect.

/** The header of an array (`FIXARRAY`) or a map (`FIXMAP`). */
export function headerBytes(fixTag: number, count: number): number[] {
  const bytes = new Uint8Array(5);
  return Array.from(bytes.subarray(0, putContainerHeader(viewOf(bytes), 0, fixTag, count)));
}

/** A tag's key and value. In the compact layout also the rest of its envelope, up to the array. */
export function tagBytes(plan: ObjectPlan, context: SerializationContext, isCompact: boolean): number[] {
  const tag = leadingTag(plan, isCompact);
  if (!tag) return [];
  const writer = new MsgPackWriter(context);
  writeLabel(writer, tag.key, tag.value);
  const bytes = Array.from(writer.output());
  return isCompact ? [FIXMAP | 2].concat(bytes, keyBytes(VALUE_KEY)) : bytes;
}

/** A math class of up to four floats with one-letter names. It is worth code in line. */
export interface VectorLayout {
  readonly plan: ObjectPlan;
  /** Whether a component that float32 would round is a float64. */
  readonly isExact: boolean;
  /** Each with the bytes before its float's tag, of which there are at most three. */
  readonly components: readonly { readonly field: string; readonly prefix: number[] }[];
}

/** The layout of this serializer's values, if it is a vector's. */
export function vectorLayout({ shape }: TypeSerializer, isCompact: boolean): VectorLayout | undefined {
  if (shape?.kind !== "object" || !shape.plan.isMath || !shape.plan.writesOnlyMembers || shape.plan.tag)
    return undefined;
  const { plan } = shape;
  const { members } = plan;
  const areAll = (kind: string): boolean =>
    members.every(({ serializer, key }) => serializer.shape?.kind === kind && key.utf8.length === 1);
  if (members.length > 4 || !(areAll("float") || areAll("float32"))) return undefined;
  const components = members.map(({ field, key }, i) => ({
    field,
    prefix: (i ? [] : headerBytes(isCompact ? FIXARRAY : FIXMAP, members.length)).concat(
      isCompact ? [] : keyBytes(key),
    ),
  }));
  return { plan, components, isExact: areAll("float") };
}
