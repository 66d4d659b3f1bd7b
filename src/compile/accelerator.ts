import type { Accelerator, SerializationContext } from "../core/context.js";
import { VALUE_KEY } from "../core/envelope.js";
import type { Key } from "../core/key.js";
import type { Reader } from "../core/reader.js";
import type { ObjectPlan, Variants } from "../core/shape.js";
import { ClosureSerializer, type SerializerFunctions, type TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";

/** A generated `serialize`. */
export type Write = (writer: Writer, value: unknown) => void;

/** A generated `deserialize` or `deserializeInto`. */
export type Read = (reader: Reader, target?: unknown) => unknown;

/** Makes the fast paths of one format. Each is a guess that hands all that it does not expect to `slow`. */
export interface Generator {
  /** Those that need no generated code. */
  closures(slow: TypeSerializer, context: SerializationContext): SerializerFunctions<unknown> | undefined;
  write(slow: TypeSerializer, context: SerializationContext): Write | undefined;
  read(slow: TypeSerializer, context: SerializationContext, inPlace: boolean): Read | undefined;
}

/** Whether direct property access means the same as what the serializer does. */
export function hasOrdinaryMembers(plan: ObjectPlan): boolean {
  const isLabel = (key: Key): boolean => key.text === VALUE_KEY.text;
  const hasTextTag = !plan.tag || typeof plan.tag.value === "string";
  return hasTextTag && !plan.members.some(({ isShadowing, key }) => isShadowing || isLabel(key));
}

/** The tag that stands before the members, unless one of them has its name. */
export function leadingTag({ tag, members }: ObjectPlan, isPositional: boolean): ObjectPlan["tag"] {
  return isPositional || !members.some(({ key, isWritten }) => isWritten && key.text === tag?.key.text)
    ? tag
    : undefined;
}

/** Puts the format's fast paths in front of a serializer. Each generated function is made when it is first called. */
export function accelerator(generator: Generator): Accelerator {
  return (slow, context) => {
    const { codegen, references } = context.options;
    if (references === "preserve") return slow;
    const closures = generator.closures(slow, context);
    const base = closures ? new ClosureSerializer(closures, slow.shape) : slow;
    const kind = slow.shape?.kind;
    if (codegen === false || (kind !== "object" && kind !== "array")) return base;
    const fast: ClosureSerializer<unknown> = new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          fast.serialize = generator.write(slow, context) ?? base.serialize.bind(base);
          fast.serialize(writer, value);
        },
        deserialize(reader) {
          fast.deserialize = generator.read(slow, context, false) ?? base.deserialize.bind(base);
          return fast.deserialize(reader);
        },
        deserializeInto(reader, target) {
          fast.deserializeInto = generator.read(slow, context, true) ?? base.deserializeInto.bind(base);
          return fast.deserializeInto(reader, target);
        },
      },
      slow.shape,
    );
    return fast;
  };
}

/** The subclasses that are written by their members, each with its tag. */
export function taggedVariants(variants: Variants | undefined): [ObjectPlan, TypeSerializer][] {
  return (variants?.all() ?? []).flatMap(([, serializer]): [ObjectPlan, TypeSerializer][] =>
    serializer.shape?.kind === "object" && serializer.shape.plan.tag ? [[serializer.shape.plan, serializer]] : [],
  );
}
