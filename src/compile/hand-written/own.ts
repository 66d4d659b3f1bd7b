import type { Reader } from "../../core/reader.js";
import type { Writer } from "../../core/writer.js";
import { MsgPackReader } from "../../msgpack/reader.js";
import { MsgPackWriter } from "../../msgpack/writer.js";

// A subclass may have changed what its methods do, so only the very class counts.

/** Whether a fast path may write to the buffer itself. */
export function isOwnWriter(writer: Writer): writer is MsgPackWriter {
  return writer.constructor === MsgPackWriter;
}

/** Whether a fast path may read the input itself. */
export function isOwnReader(reader: Reader): reader is MsgPackReader {
  return reader.constructor === MsgPackReader;
}
