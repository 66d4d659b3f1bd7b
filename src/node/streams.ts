import { Transform, type TransformCallback } from "node:stream";
import type { FormatCalls } from "../api/calls.js";
import type { BinaryInput } from "../core/bytes.js";
import { fail } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import type { Type } from "../core/type.js";

/** `Json` or `MsgPack`. */
export type StreamFormat = Pick<FormatCalls<BinaryInput, unknown>, "decoder" | "serializeTo">;

function attempt(work: () => void, done: TransformCallback): void {
  try {
    work();
  } catch (error) {
    return done(error as Error);
  }
  done();
}

/** A stream that takes values and gives bytes: JSON Lines, or back-to-back MessagePack. */
export function createEncodeStream(format: StreamFormat, type?: Type, options?: SerializationOptions): Transform {
  return new Transform({
    writableObjectMode: true,
    transform(value, _encoding, done) {
      attempt(() => format.serializeTo((chunk) => this.push(chunk), value, type, options), done);
    },
  });
}

/** A stream that takes bytes and gives values. Node streams cannot carry `null`; `deserializeStream` can. */
export function createDecodeStream(format: StreamFormat, type?: Type, options?: SerializationOptions): Transform {
  const decoder = format.decoder(type, options);
  const pushAll = (stream: Transform, values: unknown[]): void => {
    for (const value of values)
      stream.push(value ?? fail("unsupported", "A Node stream cannot carry null; use deserializeStream"));
    if (decoder.error) throw decoder.error;
  };
  return new Transform({
    readableObjectMode: true,
    transform(chunk, _encoding, done) {
      attempt(() => pushAll(this, decoder.push(chunk)), done);
    },
    flush(done) {
      attempt(() => pushAll(this, decoder.end()), done);
    },
  });
}
