import type { Accelerator, SerializationContext } from "../core/context.js";
import type { Reader } from "../core/reader.js";
import type { ObjectPlan } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";

/** A generated `serialize`. */
export type Write = (writer: Writer, value: unknown) => void;

/** A generated `deserialize` or `deserializeInto`. */
export type Read = (reader: Reader, target?: unknown) => unknown;

/** Makes the fast paths of one format. Each is a guess that hands all that it does not expect to `slow`. */
export interface Generator {
  write(slow: TypeSerializer, context: SerializationContext): Write | undefined;
  read(slow: TypeSerializer, context: SerializationContext, inPlace: boolean): Read | undefined;
}

/** Whether direct property access means the same as what the serializer does. */
export function hasOrdinaryMembers(plan: ObjectPlan): boolean {
  return !plan.members.some(({ isShadowing }) => isShadowing);
}

/** The tag that stands before the members, unless one of them has its name. */
export function leadingTag({ tag, members }: ObjectPlan, isPositional: boolean): ObjectPlan["tag"] {
  return isPositional || !members.some(({ key, isWritten }) => isWritten && key.text === tag?.key.text)
    ? tag
    : undefined;
}

/** Puts generated code in front of objects and arrays. Each function is made when it is first called. */
export function accelerator(generator: Generator): Accelerator {
  return (slow, context) => {
    const { codegen, references } = context.options;
    const kind = slow.shape?.kind;
    if (codegen === false || references === "preserve" || (kind !== "object" && kind !== "array")) return slow;
    const fast: ClosureSerializer<unknown> = new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          fast.serialize = generator.write(slow, context) ?? slow.serialize.bind(slow);
          fast.serialize(writer, value);
        },
        deserialize(reader) {
          fast.deserialize = generator.read(slow, context, false) ?? slow.deserialize.bind(slow);
          return fast.deserialize(reader);
        },
        deserializeInto(reader, target) {
          fast.deserializeInto = generator.read(slow, context, true) ?? slow.deserializeInto.bind(slow);
          return fast.deserializeInto(reader, target);
        },
      },
      slow.shape,
    );
    return fast;
  };
}
