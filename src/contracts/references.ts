import { isObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Shape } from "../core/shape.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Type } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import type { Tracked } from "./appearances.js";
import { ReadObjects } from "./read-references.js";
import { WrittenObjects } from "./write-references.js";

const CONTAINER_KINDS = /^(object|union|any|array|set|collection|tuple|map|record)$/;

/** Under `references: "preserve"`, stands in front of each serializer of things that can be shared. */
class ReferenceSerializer extends TypeSerializer<unknown> implements Tracked {
  /** @internal */
  declare readonly shape: Shape | undefined;

  constructor(
    readonly inner: TypeSerializer,
    readonly isOpaque: boolean,
  ) {
    super();
    this.shape = inner.shape;
  }

  serialize(writer: Writer, value: unknown): void {
    if (!isObject(value)) this.inner.serialize(writer, value);
    else ((writer.references ??= new WrittenObjects(writer)) as WrittenObjects).write(this, value);
  }

  deserialize(reader: Reader): unknown {
    return this.deserializeInto(reader, undefined);
  }

  override deserializeInto(reader: Reader, target: unknown): unknown {
    return ((reader.references ??= new ReadObjects(reader)) as ReadObjects).read(this, target);
  }
}

/** The serializer of `type`, tracking shared objects if it writes any. */
export function withReferences(serializer: TypeSerializer, type: Type): TypeSerializer {
  const { shape } = serializer;
  if (shape && CONTAINER_KINDS.test(shape.kind)) return new ReferenceSerializer(serializer, false);
  const isOpaque =
    typeof type === "function" || shape?.kind === "convert" || (shape?.kind === "leaf" && shape.name === "bytes");
  return isOpaque ? new ReferenceSerializer(serializer, true) : serializer;
}

/** The serializer itself, for a caller whose value is being tracked already. */
export function withoutReferences(serializer: TypeSerializer): TypeSerializer {
  return serializer instanceof ReferenceSerializer ? serializer.inner : serializer;
}
