import { Transform, type TransformCallback } from "node:stream";
import type { FormatCalls } from "../api/calls.js";
import type { BinaryInput } from "../core/bytes.js";
import { fail } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import type { Type } from "../core/type.js";

/** `Json` or `MsgPack`. */
export type StreamFormat = Pick<FormatCalls<BinaryInput, unknown>, "decoder" | "serializeTo">;

/** A transform that fails only once its output has been taken: an error would discard what is still buffered. */
class DrainingTransform extends Transform {
  private failLater: (() => void) | undefined;

  attempt(work: () => void, done: TransformCallback): void {
    try {
      work();
    } catch (error) {
      this.failLater = () => done(error as Error);
      return this.failIfDrained();
    }
    done();
  }

  override read(size?: number): unknown {
    const chunk: unknown = super.read(size);
    // A reader that waits for more bytes than there will ever be must not wait for good.
    this.failIfDrained(chunk === null && !!size);
    return chunk;
  }

  private failIfDrained(isStuck = false): void {
    if (!this.failLater || (this.readableLength && this.isConsumed() && !isStuck)) return;
    process.nextTick(this.failLater);
    this.failLater = undefined;
  }

  /** With no reader at all, waiting would hide the error. */
  private isConsumed(): boolean {
    return this.readableFlowing !== null || this.readableDidRead;
  }
}

/** A stream that takes values and gives bytes: JSON Lines, or back-to-back MessagePack. */
export function createEncodeStream(format: StreamFormat, type?: Type, options?: SerializationOptions): Transform {
  const stream: DrainingTransform = new DrainingTransform({
    writableObjectMode: true,
    transform: (value, _encoding, done) =>
      stream.attempt(() => format.serializeTo((chunk) => stream.push(chunk), value, type, options), done),
  });
  return stream;
}

/** A stream that takes bytes and gives values. Node streams cannot carry `null`; `deserializeStream` can. */
export function createDecodeStream(format: StreamFormat, type?: Type, options?: SerializationOptions): Transform {
  const decoder = format.decoder(type, options);
  const pushAll = (stream: Transform, values: unknown[]): void => {
    for (const value of values)
      stream.push(value ?? fail("unsupported", "A Node stream cannot carry null; use deserializeStream"));
    if (decoder.error) throw decoder.error;
  };
  const stream: DrainingTransform = new DrainingTransform({
    readableObjectMode: true,
    transform: (chunk, _encoding, done) => stream.attempt(() => pushAll(stream, decoder.push(chunk)), done),
    flush: (done) => stream.attempt(() => pushAll(stream, decoder.end()), done),
  });
  return stream;
}
