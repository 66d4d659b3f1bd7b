import type { Extension, SerializationContext } from "../core/context.js";
import { outOfRange } from "../core/errors.js";
import { Timestamp, withOrigin } from "../core/timestamp.js";
import { fromTimestamp } from "./date-time-offset.js";

/** A MessagePack extension value that the context does not know. It is written back unchanged. */
export class MsgPackExtension {
  constructor(
    /** The type number, from -128 to 127. */
    readonly type: number,
    /** The bytes after the type number. */
    readonly data: Uint8Array,
  ) {
    if (type !== (type << 24) >> 24) outOfRange("an extension type from -128 to 127", type);
  }
}

/** The registered extension type that a value belongs to, if any. */
export function extensionOf(context: SerializationContext, value: unknown): Extension | undefined {
  return context.registry.extensions.find(({ type }) => value instanceof type);
}

/** The registered extension type with this number, if any. */
export function extensionNumbered(context: SerializationContext, code: number): Extension | undefined {
  return context.registry.extensions.find((extension) => extension.code === code);
}

/** A value of a registered extension type as its number and bytes; any other value unchanged. */
export function encodeRegistered(context: SerializationContext, value: unknown): unknown {
  const extension = extensionOf(context, value);
  return extension ? new MsgPackExtension(extension.code, extension.encode(value)) : value;
}

/** The public value for what `Reader.readExtension` returned. */
export function fromExtension(value: unknown): unknown {
  if (!(value instanceof Timestamp)) return value;
  return withOrigin(value.offset === undefined ? new Date(value.ms) : fromTimestamp(value), value);
}
