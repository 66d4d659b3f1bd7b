import type { ByteWriter } from "../core/byte-writer.js";
import type { Accelerator, SerializationContext } from "../core/context.js";
import type { SerializationError } from "../core/errors.js";
import type { OffsetReader } from "../core/offset-reader.js";
import type { ResolvedOptions } from "../core/options.js";
import type { Splitter } from "../core/splitter.js";

/** A reader that serves one input after another. */
export interface ReusableReader<In> extends OffsetReader {
  reset(input: In): void;
  release(): void;
}

/** All that the calls of `Json` and `MsgPack` need to know about their format. */
export interface Format<In, Out> {
  readonly accelerator: Accelerator;
  /** A faster serializer for a value that is the whole input or output. */
  readonly forWhole?: Accelerator;
  createWriter(context: SerializationContext): ByteWriter;
  createReader(context: SerializationContext): ReusableReader<In>;
  createSplitter(options: ResolvedOptions): Splitter;
  /** What `serialize` returns. */
  result(writer: ByteWriter): Out;
  /** What follows each value in a stream. */
  readonly separator?: number;
  /** A better error for a failed read, if the input is of another format altogether. */
  diagnose?(input: In): SerializationError | undefined;
}
