import type { ObjectPlan } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { keyBytes, putContainerHeader } from "../msgpack/encode.js";
import { FIXARRAY, FIXMAP, FLOAT32 } from "../msgpack/tags.js";

/** The header of an array (`FIXARRAY`) or a map (`FIXMAP`). */
export function headerBytes(fixTag: number, count: number): number[] {
  const bytes = new Uint8Array(5);
  return Array.from(bytes.subarray(0, putContainerHeader(new DataView(bytes.buffer), 0, fixTag, count)));
}

/** A vector whose components are all float32: constant bytes and four bytes of data, in turn. */
export interface Float32Vector {
  readonly plan: ObjectPlan;
  readonly components: readonly {
    readonly field: string;
    readonly prefix: number[];
    readonly offset: number;
    readonly isExact: boolean;
  }[];
  readonly size: number;
}

/** The fixed layout that this serializer's values usually have, if it is a vector's. It is worth code in line. */
export function float32Vector({ shape }: TypeSerializer, isCompact: boolean): Float32Vector | undefined {
  if (shape?.kind !== "object" || !shape.plan.isMath || !shape.plan.writesOnlyMembers) return undefined;
  const { plan } = shape;
  const kinds = plan.members.map(({ serializer }) => serializer.shape?.kind);
  if (kinds.length > 4 || !kinds.every((kind) => kind === "float" || kind === "float32")) return undefined;
  let size = 0;
  const components = plan.members.map(({ field, key }, i) => {
    const prefix = (i ? [] : headerBytes(isCompact ? FIXARRAY : FIXMAP, kinds.length)).concat(
      isCompact ? [] : keyBytes(key),
      FLOAT32,
    );
    size += prefix.length + 4;
    return { field, prefix, offset: size - 4, isExact: kinds[i] === "float" };
  });
  return { plan, components, size };
}
