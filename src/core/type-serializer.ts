import type { Reader } from "./reader.js";
import type { Shape } from "./shape.js";
import type { Type } from "./type.js";
import type { Writer } from "./writer.js";

/**
 * Writes and reads one type, in every format. `serialize` writes exactly one value and `deserialize` reads exactly
 * one. Whatever they throw reaches the caller as a `SerializationError` with the path and position added.
 */
export abstract class TypeSerializer<T = unknown> {
  /** The type that `context.register` sets this serializer for. */
  readonly type?: Type;

  /** @internal What a built-in serializer is made of. Generated code, deltas and fingerprints read it. */
  readonly shape?: Shape;

  /** Writes exactly one value. */
  abstract serialize(writer: Writer, value: T): void;

  /** Reads exactly one value. */
  abstract deserialize(reader: Reader): T;

  /**
   * Reads a value where `target` already stands, and returns the value to keep: `target` itself if it could be
   * filled, else a new one. `target` may be anything, or frozen.
   */
  deserializeInto(reader: Reader, _target: unknown): T {
    return this.deserialize(reader);
  }
}

/** A serializer as plain functions. */
export interface SerializerFunctions<T> {
  serialize(writer: Writer, value: T): void;
  deserialize(reader: Reader): T;
  deserializeInto?(reader: Reader, target: unknown): T;
}

/** A {@link TypeSerializer} made of closures. */
export class ClosureSerializer<T> extends TypeSerializer<T> {
  declare serialize: (writer: Writer, value: T) => void;
  declare deserialize: (reader: Reader) => T;

  constructor(functions: SerializerFunctions<T>, shape?: Shape) {
    super();
    Object.assign(this, { shape });
    this.serialize = functions.serialize;
    this.deserialize = functions.deserialize;
    this.deserializeInto = functions.deserializeInto ?? functions.deserialize;
  }
}
