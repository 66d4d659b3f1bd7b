import type { SerializationContext } from "../../core/context.js";
import type { Reader } from "../../core/reader.js";
import type { SerializerFunctions, TypeSerializer } from "../../core/type-serializer.js";
import type { Writer } from "../../core/writer.js";
import { toWords } from "../../msgpack/encode.js";
import { MsgPackReader } from "../../msgpack/reader.js";
import { MsgPackWriter } from "../../msgpack/writer.js";
import { isXyzw } from "../../types/vectors.js";
import type { Vector4 } from "../../values/math.js";
import { float32Vector, type Float32Vector } from "../vector-layout.js";
import { readUntyped, writeUntyped } from "./msgpack-untyped.js";

// A subclass may have changed what its methods do, so only the very class counts.
const isOwnWriter = (writer: Writer): writer is MsgPackWriter => writer.constructor === MsgPackWriter;
const isOwnReader = (reader: Reader): reader is MsgPackReader => reader.constructor === MsgPackReader;

/** Without generated code, vectors are most of the cost: access by a variable name is slow, and boxes each float. */
function vectorClosures(slow: TypeSerializer, { plan, components, size }: Float32Vector): SerializerFunctions<unknown> {
  const type = plan.class as new () => Vector4;
  const count = components.length;
  const { isExact } = components[0];
  const [atX, atY, atZ, atW] = components.map(({ offset }) => offset);
  // Each prefix fits one word; the float that follows overwrites, or is shifted out of, the rest of that word.
  const prefixes = new Int32Array(count * 3);
  components.forEach(({ prefix, offset }, i) =>
    prefixes.set([offset - prefix.length, toWords(prefix)[0], 32 - 8 * prefix.length], 3 * i),
  );

  const differs = (view: DataView, pos: number, i: number): number =>
    (view.getInt32(pos + prefixes[i]) ^ prefixes[i + 1]) >>> prefixes[i + 2];
  const matches = ({ pos, end, view, depth, maxDepth }: MsgPackReader): boolean =>
    pos + size <= end &&
    depth < maxDepth &&
    !(
      differs(view, pos, 0) |
      differs(view, pos, 3) |
      (count > 2 ? differs(view, pos, 6) : 0) |
      (count > 3 ? differs(view, pos, 9) : 0)
    );
  const fill = (reader: MsgPackReader, vector: Vector4): Vector4 => {
    const { pos, view } = reader;
    vector.x = view.getFloat32(pos + atX);
    vector.y = view.getFloat32(pos + atY);
    if (count > 2) vector.z = view.getFloat32(pos + atZ);
    if (count > 3) vector.w = view.getFloat32(pos + atW);
    reader.pos = pos + size;
    return vector;
  };
  return {
    serialize(writer, value) {
      if (!isOwnWriter(writer) || (value as Vector4)?.constructor !== type || writer.depth >= writer.maxDepth)
        return slow.serialize(writer, value);
      const { x, y } = value as Vector4;
      const z = count > 2 ? (value as Vector4).z : 0;
      const w = count > 3 ? (value as Vector4).w : 0;
      if (!(isFloat32(x, isExact) && isFloat32(y, isExact) && isFloat32(z, isExact) && isFloat32(w, isExact)))
        return slow.serialize(writer, value);
      const pos = writer.reserve(size);
      const { view } = writer;
      for (let i = 0; i < 3 * count; i += 3) view.setInt32(pos + prefixes[i], prefixes[i + 1]);
      view.setFloat32(pos + atX, x);
      view.setFloat32(pos + atY, y);
      if (count > 2) view.setFloat32(pos + atZ, z);
      if (count > 3) view.setFloat32(pos + atW, w);
      writer.pos = pos + size;
    },
    deserialize: (reader) =>
      isOwnReader(reader) && matches(reader) ? fill(reader, new type()) : slow.deserialize(reader),
    deserializeInto: (reader, target) =>
      isOwnReader(reader) && plan.canFill(target) && matches(reader)
        ? fill(reader, target as Vector4)
        : slow.deserializeInto(reader, target),
  };
}

function isFloat32(value: unknown, isExact: boolean): boolean {
  return typeof value === "number" && (isExact ? Math.fround(value) === value : Math.abs(value) < 3e38);
}

/** The MessagePack fast paths that are written by hand. */
export function msgPackClosures(
  slow: TypeSerializer,
  { options }: SerializationContext,
): SerializerFunctions<unknown> | undefined {
  if (options.endianness === "little" || options.dialect === "gamedevware") return undefined;
  if (slow.shape?.kind === "any" && !slow.shape.hasOwnRules) {
    return {
      serialize: (writer, value) =>
        isOwnWriter(writer) ? writeUntyped(writer, value, slow) : slow.serialize(writer, value),
      deserialize: (reader) => (isOwnReader(reader) ? readUntyped(reader, slow) : slow.deserialize(reader)),
      deserializeInto: (reader, target) => slow.deserializeInto(reader, target),
    };
  }
  const vector =
    slow.shape?.kind === "object" && !slow.shape.plan.tag && float32Vector(slow, options.layout === "compact");
  return vector && isXyzw(vector.plan) ? vectorClosures(slow, vector) : undefined;
}
