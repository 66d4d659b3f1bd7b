import type { ByteWriter } from "../core/byte-writer.js";
import { type BinaryInput, toBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail, mismatch, outOfRange } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { isObject } from "../core/properties.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Type } from "../core/type.js";
import { baseContext } from "./context.js";
import type { Format } from "./format.js";
import { Runner } from "./runner.js";

/** One type in one format, resolved once, for hot loops. Its functions may be passed around on their own. */
export interface Codec<T, In, Out> {
  /** Writes a value. */
  serialize(value: T): Out;
  /** Reads a value. Data that is left over is an error. */
  deserialize(input: In): T;
  /** Fills `target`, reusing its nested objects, vectors and lists. Members absent from the input stay. */
  deserializeInto(input: In, target: T): T;
  /** Writes into your buffer, and returns the end offset. If the value does not fit, the buffer is left as it was. */
  serializeInto(value: T, buffer: BinaryInput, offset?: number): number;
}

const runners = /* @__PURE__ */ new WeakMap<SerializationContext, Runner<never, unknown>>();

/** The runner for a call's options. */
export function runnerFor<In, Out>(format: Format<In, Out>, options?: SerializationOptions): Runner<In, Out> {
  const context = baseContext(options).derive(options, format.accelerator);
  let runner = runners.get(context) as Runner<In, Out> | undefined;
  if (!runner) runners.set(context, (runner = new Runner(format, context)));
  return runner;
}

/** The target of `deserializeInto`, if it is one. */
export function checkTarget(target: unknown): object {
  return isObject(target) ? target : mismatch("an object to fill", target);
}

function copyInto(writer: ByteWriter, buffer: Uint8Array, offset: number): number {
  const output = writer.output();
  const end = offset + output.length;
  if (offset >>> 0 !== offset) outOfRange("an offset", offset);
  if (end > buffer.length) fail("limit", `The buffer has ${buffer.length} bytes, but ${end} are needed`);
  buffer.set(output, offset);
  return end;
}

/** A type's serializer and runner. They are looked up again only after a registry or a contract has changed. */
export class Binding<In, Out> {
  runner!: Runner<In, Out>;
  private serializer!: TypeSerializer;
  private readonly base: SerializationContext;
  private readonly options: SerializationOptions;
  private revision = -1;

  constructor(
    private readonly format: Format<In, Out>,
    private readonly type: Type,
    options?: SerializationOptions,
  ) {
    this.base = baseContext(options);
    this.options = { ...options };
    this.resolve();
  }

  /** The serializer, which also brings `runner` up to date. */
  resolve(): TypeSerializer {
    const { revision } = this.base;
    if (revision !== this.revision) {
      this.runner = runnerFor(this.format, this.options);
      this.serializer = this.runner.serializerFor(this.type);
      this.revision = revision;
    }
    return this.serializer;
  }
}

/** Makes a {@link Codec}. */
export function createCodec<T, In, Out>(
  format: Format<In, Out>,
  type: Type,
  options?: SerializationOptions,
): Codec<T, In, Out> {
  const binding = new Binding(format, type, options);
  const read = (input: In, target?: object): T => {
    const serializer = binding.resolve();
    return binding.runner.read(serializer, input, target) as T;
  };
  return {
    serialize(value) {
      const serializer = binding.resolve();
      return binding.runner.write(serializer, value, format.result, undefined, undefined);
    },
    serializeInto(value, buffer, offset = 0) {
      const serializer = binding.resolve();
      return binding.runner.write(serializer, value, copyInto, toBytes(buffer), offset);
    },
    deserialize: (input) => read(input),
    deserializeInto: (input, target) => read(input, checkTarget(target)),
  };
}
