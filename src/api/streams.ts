import type { BinaryInput } from "../core/bytes.js";
import { mismatch, type Position, SerializationError, toSerializationError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { unwrapped } from "../core/shape.js";
import { ARRAY_HINT, type OnValue } from "../core/splitter.js";
import type { Type } from "../core/type.js";
import { Binding } from "./codec.js";
import type { Format } from "./format.js";

/**
 * Reads values from chunks that are cut anywhere. After an error every call throws it. If whole values come before
 * the error in the same chunk, they are returned first, and `error` has it until the next call.
 */
export interface Decoder<T, Chunk = BinaryInput> {
  /** Returns the values that this chunk completes. The chunk may be reused afterwards. */
  push(chunk: Chunk): T[];
  /** Returns the rest, or throws `truncated` if the stream stops inside a value. */
  end(): T[];
  /** The error that ended the stream, if any. Every later call throws it. */
  readonly error: SerializationError | undefined;
}

/** A web stream, a Node stream, or any iterable of chunks. */
export type ChunkSource<Chunk> =
  | AsyncIterable<Chunk>
  | Iterable<Chunk>
  | {
      getReader(): { read(): Promise<{ done: boolean; value?: Chunk }>; cancel(): Promise<void>; releaseLock(): void };
    };

/** Makes a {@link Decoder}. */
export function createDecoder<T, In, Out>(
  format: Format<In, Out>,
  type: Type,
  options?: SerializationOptions,
): Decoder<T, In> {
  const binding = new Binding(format, type, options);
  const splitter = format.createSplitter(binding.runner.context.options);
  let isFirst = true;
  const read = (input: string | Uint8Array, origin: Position): T => {
    const serializer = binding.resolve();
    try {
      return binding.runner.read(serializer, input as In, undefined, origin) as T;
    } catch (thrown) {
      const error = toSerializationError(thrown);
      const takesArrays = /array|set|tuple|collection|any/.test(unwrapped(serializer).shape?.kind ?? "");
      if (!isFirst || input[0] !== "[" || takesArrays) throw error;
      const { path, offset, line, column } = error;
      throw new SerializationError(error.code, error.reason + ARRAY_HINT, { path, offset, line, column });
    } finally {
      isFirst = false;
    }
  };
  const collect = (split: (onValue: OnValue) => void, mayDefer: boolean): T[] => {
    const values: T[] = [];
    try {
      if (!decoder.error) split((input, origin) => values.push(read(input, origin)));
    } catch (error) {
      decoder.error = toSerializationError(error);
    }
    if (decoder.error && !(mayDefer && values.length)) throw decoder.error;
    return values;
  };
  const decoder = {
    error: undefined as SerializationError | undefined,
    push: (chunk: In) => collect((onValue) => splitter.push(chunk as BinaryInput, onValue), true),
    end: () => collect((onValue) => splitter.end(onValue), false),
  };
  return decoder;
}

async function* chunksOf<Chunk>(source: ChunkSource<Chunk>): AsyncGenerator<Chunk> {
  if (typeof source !== "object" || ArrayBuffer.isView(source)) mismatch("a stream or an iterable of chunks", source);
  if (!("getReader" in source)) return yield* source;
  // Not every browser can iterate a web stream.
  const reader = source.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value as Chunk;
  } finally {
    await reader.cancel().catch(() => undefined);
    reader.releaseLock();
  }
}

/** The values of a stream. A chunk is asked for only when the values before it have been taken. */
export async function* decodeStream<T, Chunk>(
  source: ChunkSource<Chunk>,
  decoder: Decoder<T, Chunk>,
): AsyncGenerator<T, void, undefined> {
  for await (const chunk of chunksOf(source)) {
    for (const value of decoder.push(chunk)) yield value;
    if (decoder.error) break;
  }
  for (const value of decoder.end()) yield value;
}
