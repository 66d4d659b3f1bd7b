import type { ByteWriter } from "../core/byte-writer.js";
import type { OwnedBytes } from "../core/bytes.js";
import { type SerializationError, toSerializationError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { any } from "../types/any.js";
import { checkTarget, type Codec, createCodec, runnerFor } from "./codec.js";
import type { Format } from "./format.js";
import { type ChunkSource, createDecoder, type Decoder, decodeStream } from "./streams.js";

/** The outcome of `tryDeserialize`. */
export type Result<T> = { ok: true; value: T } | { ok: false; error: SerializationError };

/** What a read gives, or its error. */
export function resultOf<T>(read: () => T): Result<T> {
  try {
    return { ok: true, value: read() };
  } catch (error) {
    return { ok: false, error: toSerializationError(error) };
  }
}

/** Takes chunks of at most 64 KiB, and may keep them. */
export type Sink = ((chunk: OwnedBytes) => unknown) | { write(chunk: OwnedBytes): unknown };

/** The calls that `Json` and `MsgPack` both have. `type` defaults to `t.any`. */
export interface FormatCalls<In, Out> {
  /** Writes a value. */
  serialize<T = Untyped>(value: Exactly<T>, type?: Type<T>, options?: SerializationOptions): Out;
  /** Data that is left over is an error. */
  deserialize<T = Untyped>(input: In, type?: Type<T>, options?: SerializationOptions): T;
  /** Returns the error instead of throwing it. */
  tryDeserialize<T = Untyped>(input: In, type?: Type<T>, options?: SerializationOptions): Result<T>;
  /** Fills `target`, reusing its nested objects, vectors and lists. Members absent from the input stay. */
  deserializeInto<T = Untyped>(input: In, target: Exactly<T>, type?: Type<T>, options?: SerializationOptions): T;
  /** Resolves a type and options once, for hot loops. */
  codec<T = Untyped>(type?: Type<T>, options?: SerializationOptions): Codec<T, In, Out>;
  /** Reads values from chunks that you push. */
  decoder<T = Untyped>(type?: Type<T>, options?: SerializationOptions): Decoder<T, In>;
  /** Reads values from a web stream, a Node stream or an iterable of chunks. */
  deserializeStream<T = Untyped>(
    source: ChunkSource<In>,
    type?: Type<T>,
    options?: SerializationOptions,
  ): AsyncGenerator<T, void, undefined>;
  /** Hands `sink` bounded chunks as it goes. JSON ends with a line feed, so that repeated calls make JSON Lines. */
  serializeTo<T = Untyped>(sink: Sink, value: Exactly<T>, type?: Type<T>, options?: SerializationOptions): void;
}

/** Writes a value, and returns what `finish` makes of the writer. */
export function writeWith<In, Out, R>(
  format: Format<In, Out>,
  finish: (writer: ByteWriter) => R,
  value: unknown,
  type: Type = any,
  options?: SerializationOptions,
  sink?: (chunk: OwnedBytes) => void,
): R {
  const runner = runnerFor(format, options);
  return runner.write(runner.serializerFor(type), value, finish, undefined, undefined, sink);
}

/** Wires a format to the types. */
export function createCalls<In, Out>(format: Format<In, Out>): FormatCalls<In, Out> {
  const read = (input: In, type: Type = any, options?: SerializationOptions, target?: object): Untyped => {
    const runner = runnerFor(format, options);
    return runner.read(runner.serializerFor(type), input, target);
  };
  const finishStream = (writer: ByteWriter): void => {
    writer.output();
    if (format.separator) writer.writeByte(format.separator);
    writer.flush();
  };
  return {
    serialize: (value, type, options) => writeWith(format, format.result, value, type, options),
    deserialize: (input, type, options) => read(input, type, options),
    tryDeserialize: (input, type, options) => resultOf(() => read(input, type, options)),
    deserializeInto: (input, target, type, options) => read(input, type, options, checkTarget(target)),
    codec: (type, options) => createCodec(format, type ?? any, options),
    decoder: (type, options) => createDecoder(format, type ?? any, options),
    deserializeStream: (source, type, options) => decodeStream(source, createDecoder(format, type ?? any, options)),
    serializeTo(sink, value, type, options) {
      writeWith(
        format,
        finishStream,
        value,
        type,
        options,
        typeof sink === "function" ? sink : (chunk) => sink.write(chunk),
      );
    },
  };
}
