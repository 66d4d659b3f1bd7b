import { toWords } from "../../msgpack/encode.js";
import { FLOAT32 } from "../../msgpack/tags.js";
import type { Vector4 } from "../../values/math.js";
import type { Read, Write } from "../accelerator.js";
import type { VectorLayout } from "../msgpack-layout.js";
import { isOwnReader, isOwnWriter } from "./own.js";

// Without generated code, vectors are most of the cost: access by a variable name is slow, and boxes each float.

/** Where the parts of a vector of float32 stand. */
function measure({ components }: VectorLayout): { size: number; offsets: number[]; prefixes: Int32Array } {
  let size = 0;
  // For each component: where its prefix begins, that as one word, and the bits of the word that are not of it.
  const prefixes = new Int32Array(components.length * 3);
  const offsets = components.map(({ prefix }, i) => {
    prefixes.set([size, toWords(prefix.concat(FLOAT32))[0], 24 - 8 * prefix.length], 3 * i);
    return (size += prefix.length + 5) - 4;
  });
  return { size, offsets, prefixes };
}

function isFloat32(value: unknown, isExact: boolean): boolean {
  return typeof value === "number" && (isExact ? Math.fround(value) === value : value < 3e38 && value > -3e38);
}

/** Writes an x, y and perhaps z and w that are all float32, and leaves any other value to `otherwise`. */
export function vectorWriter(otherwise: Write, layout: VectorLayout): Write {
  const { isExact, plan, components } = layout;
  const { size, offsets, prefixes } = measure(layout);
  const [atX, atY, atZ, atW] = offsets;
  const count = components.length;
  return (writer, value) => {
    if (!isOwnWriter(writer) || (value as Vector4)?.constructor !== plan.class || writer.depth >= writer.maxDepth)
      return otherwise(writer, value);
    const { x, y } = value as Vector4;
    const z = count > 2 ? (value as Vector4).z : 0;
    const w = count > 3 ? (value as Vector4).w : 0;
    if (!(isFloat32(x, isExact) && isFloat32(y, isExact) && isFloat32(z, isExact) && isFloat32(w, isExact)))
      return otherwise(writer, value);
    const pos = writer.reserve(size);
    const { view } = writer;
    for (let i = 0; i < 3 * count; i += 3) view.setInt32(pos + prefixes[i], prefixes[i + 1]);
    view.setFloat32(pos + atX, x);
    view.setFloat32(pos + atY, y);
    if (count > 2) view.setFloat32(pos + atZ, z);
    if (count > 3) view.setFloat32(pos + atW, w);
    writer.pos = pos + size;
  };
}

/** The reader for {@link vectorWriter}. */
export function vectorReader(otherwise: Read, layout: VectorLayout, inPlace: boolean): Read {
  const { plan, components } = layout;
  const { size, offsets, prefixes } = measure(layout);
  const [atX, atY, atZ, atW] = offsets;
  const count = components.length;
  const type = plan.class as new () => Vector4;
  return (reader, target) => {
    if (
      !isOwnReader(reader) ||
      reader.pos + size > reader.end ||
      reader.depth >= reader.maxDepth ||
      (inPlace && !plan.canFill(target))
    )
      return otherwise(reader, target);
    const { pos, view } = reader;
    for (let i = 0; i < 3 * count; i += 3)
      if ((view.getInt32(pos + prefixes[i]) ^ prefixes[i + 1]) >> prefixes[i + 2]) return otherwise(reader, target);
    const vector = inPlace ? (target as Vector4) : new type();
    vector.x = view.getFloat32(pos + atX);
    vector.y = view.getFloat32(pos + atY);
    if (count > 2) vector.z = view.getFloat32(pos + atZ);
    if (count > 3) vector.w = view.getFloat32(pos + atW);
    reader.pos = pos + size;
    return vector;
  };
}
