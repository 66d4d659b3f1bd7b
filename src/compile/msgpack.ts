import type { SerializationContext } from "../core/context.js";
import type { ObjectPlan, Shape, Variants } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { isXyzw } from "../types/vectors.js";
import type { FastPaths, Read, Write } from "./accelerator.js";
import { MsgPackReadGenerator, VariantsReadGenerator } from "./generators/msgpack-read.js";
import { MsgPackWriteGenerator } from "./generators/msgpack-write.js";
import { mayGenerate } from "./generators/source.js";
import {
  arrayReader,
  arrayWriter,
  dictionaryReader,
  mapWriter,
  recordWriter,
} from "./hand-written/msgpack-containers.js";
import { objectReader, objectWriter } from "./hand-written/msgpack-objects.js";
import { readUntyped, writeUntyped } from "./hand-written/msgpack-untyped.js";
import { vectorReader, vectorWriter } from "./hand-written/msgpack-vectors.js";
import { isOwnReader, isOwnWriter } from "./hand-written/own.js";
import { vectorLayout } from "./msgpack-layout.js";
import { isPlainlyRead, isPlainlyWritten } from "./plans.js";
import { Slot } from "./slot.js";

// Picks MessagePack's fast path for each serializer: generated code where there can be any, else a closure.

function writerOfObjects(
  slow: TypeSerializer,
  plan: ObjectPlan,
  variants: Variants | undefined,
  context: SerializationContext,
): Write | undefined {
  if (!isPlainlyWritten(plan)) return undefined;
  const generated = mayGenerate(context) && new MsgPackWriteGenerator(slow, plan, context).generate(variants);
  if (generated) return generated;
  const write = objectWriter(slow, plan, context);
  const vector = context.options.dialect !== "gamedevware" && vectorLayout(slow, plan.isCompact);
  return vector && isXyzw(plan) ? vectorWriter(write, vector) : write;
}

function readerOfObjects(
  slow: TypeSerializer,
  plan: ObjectPlan,
  context: SerializationContext,
  inPlace: boolean,
): Read | undefined {
  if (!isPlainlyRead(plan, inPlace)) return undefined;
  const isCompact = context.options.layout === "compact";
  const bySerializer: Read = inPlace ? slow.deserializeInto.bind(slow) : slow.deserialize.bind(slow);
  const generate = (asArray: boolean, otherwise: Read): Read | undefined =>
    mayGenerate(context)
      ? new MsgPackReadGenerator(slow, plan, context, inPlace, asArray, otherwise).generate()
      : undefined;
  // Reading needs no options, so the layout that was not asked for gets its own code when it turns up.
  let other: Read | undefined;
  const generated = generate(isCompact, (reader, target) =>
    (other ??= generate(!isCompact, bySerializer) ?? bySerializer)(reader, target),
  );
  if (generated) return generated;
  const read = inPlace ? bySerializer : objectReader(slow, plan, context);
  const vector = vectorLayout(slow, isCompact);
  return vector && isXyzw(plan) ? vectorReader(read, vector, inPlace) : read;
}

/** The fast paths of MessagePack. */
export const MSGPACK_PATHS: FastPaths = {
  write(slow, context) {
    const shape = slow.shape as Shape;
    if (shape.kind === "object") return writerOfObjects(slow, shape.plan, shape.variants, context);
    if (shape.kind === "any")
      return shape.hasOwnRules || context.options.dialect === "gamedevware"
        ? undefined
        : (writer, value) => (isOwnWriter(writer) ? writeUntyped(writer, value, slow) : slow.serialize(writer, value));
    const [keys, values = keys] = shape.parts as TypeSerializer[];
    const slot = new Slot(values, context, false);
    if (shape.kind === "array") return arrayWriter(slow, slot);
    if (shape.kind === "record") return recordWriter(slow, slot);
    return /^(string|any)$/.test(keys.shape?.kind ?? "") ? mapWriter(slow, slot) : undefined;
  },

  read(slow, context, inPlace) {
    const shape = slow.shape as Shape;
    if (context.options.endianness === "little") return undefined;
    if (shape.kind === "object") {
      const { plan, variants } = shape;
      if (!variants?.areSeveral) return readerOfObjects(slow, plan, context, inPlace);
      return !inPlace && mayGenerate(context)
        ? new VariantsReadGenerator(slow, plan, context).generate(variants)
        : undefined;
    }
    if (inPlace) return undefined;
    if (shape.kind === "any")
      return shape.hasOwnRules
        ? undefined
        : (reader) => (isOwnReader(reader) ? readUntyped(reader, slow) : slow.deserialize(reader));
    const [keys, values = keys] = shape.parts as TypeSerializer[];
    const slot = new Slot(values, context, false);
    if (shape.kind === "array") return arrayReader(slow, slot);
    return /^(string|any)$/.test(keys.shape?.kind ?? "")
      ? dictionaryReader(slow, keys, slot, shape.kind === "record")
      : undefined;
  },
};
