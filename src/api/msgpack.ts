import { type BinaryInput, type OwnedBytes, recognizeContainer, toBytes } from "../core/bytes.js";
import { SerializationError } from "../core/errors.js";
import { MsgPackReader } from "../msgpack/reader.js";
import { MsgPackSplitter } from "../msgpack/splitter.js";
import { MsgPackWriter } from "../msgpack/writer.js";
import { createCalls, type FormatCalls } from "./calls.js";
import { fastPaths } from "./fast-paths.js";
import type { Format } from "./format.js";

/** Each of these beginnings is a whole MessagePack integer, so input that goes on after it is not MessagePack. */
function diagnose(input: BinaryInput): SerializationError | undefined {
  const bytes = toBytes(input);
  const start = String.fromCharCode.apply(null, Array.from(bytes.subarray(0, 64)));
  const isJson = bytes.length > 1 && /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff|[\s\0]*([[{"]|\/[/*]))/.test(start);
  const actual = isJson ? "JSON text; read it with Json" : recognizeContainer(bytes);
  return actual
    ? new SerializationError("syntax", `The input is not MessagePack: it is ${actual}`, { offset: 0 })
    : undefined;
}

/** MessagePack, as the calls see it. */
export const MSGPACK: Format<BinaryInput, OwnedBytes> = {
  accelerator: (serializer, context) => fastPaths.msgpack?.(serializer, context) ?? serializer,
  createWriter: (context) => new MsgPackWriter(context),
  createReader: (context) => new MsgPackReader(context),
  createSplitter: (options) => new MsgPackSplitter(options),
  result: (writer) => writer.toBytes(),
  diagnose,
};

/** Writes and reads MessagePack. The bytes that it returns own their whole `buffer`. */
export const MsgPack: FormatCalls<BinaryInput, OwnedBytes> = /* @__PURE__ */ createCalls(MSGPACK);
