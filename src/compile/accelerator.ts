import type { Accelerator, SerializationContext } from "../core/context.js";
import type { Reader } from "../core/reader.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";

/** A `serialize` that guesses. */
export type Write = (writer: Writer, value: unknown) => void;

/** A `deserialize` or `deserializeInto` that guesses. */
export type Read = (reader: Reader, target?: unknown) => unknown;

/** Makes the fast paths of one format. Each is a guess that hands all that it does not expect to `slow`. */
export interface FastPaths {
  write(slow: TypeSerializer, context: SerializationContext): Write | undefined;
  read?(slow: TypeSerializer, context: SerializationContext, inPlace: boolean): Read | undefined;
}

/** Puts the format's fast paths in front of a serializer. Each is made when it is first called. */
export function accelerator(paths: FastPaths): Accelerator {
  return (slow, context) => {
    if (context.options.references === "preserve" || !/^(object|array|record|map|any)$/.test(slow.shape?.kind ?? ""))
      return slow;
    const fast: ClosureSerializer<unknown> = new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          fast.serialize = paths.write(slow, context) ?? slow.serialize.bind(slow);
          fast.serialize(writer, value);
        },
        deserialize(reader) {
          fast.deserialize = paths.read?.(slow, context, false) ?? slow.deserialize.bind(slow);
          return fast.deserialize(reader);
        },
        deserializeInto(reader, target) {
          fast.deserializeInto = paths.read?.(slow, context, true) ?? slow.deserializeInto.bind(slow);
          return fast.deserializeInto(reader, target);
        },
      },
      slow.shape,
    );
    return fast;
  };
}
