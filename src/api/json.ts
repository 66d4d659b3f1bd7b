import type { BinaryInput, OwnedBytes } from "../core/bytes.js";
import type { SerializationOptions } from "../core/options.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { LINE_FEED } from "../json/characters.js";
import { JsonReader } from "../json/reader.js";
import { reformat } from "../json/reformat.js";
import { JsonSplitter } from "../json/splitter.js";
import { JsonWriter } from "../json/writer.js";
import { custom } from "../types/wrappers.js";
import { createCalls, type FormatCalls, writeWith } from "./calls.js";
import { fastPaths } from "./fast-paths.js";
import type { Format } from "./format.js";

/** The calls of `Json`. Input is text, or bytes in UTF-8 or UTF-16. */
export interface JsonCalls extends FormatCalls<string | BinaryInput, string> {
  /** Like `serialize`, as UTF-8. */
  serializeToBytes<T = Untyped>(value: Exactly<T>, type?: Type<T>, options?: SerializationOptions): OwnedBytes;
  /** Lays text out anew, by default indented, without changing a number. The result is standard, so comments go. */
  format(text: string | BinaryInput, options?: SerializationOptions): string;
}

/** JSON, as the calls see it. */
export const JSON_FORMAT: Format<string | BinaryInput, string> = {
  accelerator: (serializer, context) => fastPaths.json?.(serializer, context) ?? serializer,
  forWhole: (serializer, context) => fastPaths.wholeJson?.(serializer, context) ?? serializer,
  createWriter: (context) => new JsonWriter(context),
  createReader: (context) => new JsonReader(context),
  createSplitter: (options) => new JsonSplitter(options),
  result: (writer) => writer.toString(),
  separator: LINE_FEED,
};

const REFORMATTED = /* @__PURE__ */ custom<string>({
  serialize: (writer, text) => writer.writeRaw(text),
  deserialize(reader) {
    const writer = new JsonWriter(reader.context);
    reformat(reader as JsonReader, writer);
    return writer.toString();
  },
});

/** Writes and reads JSON. */
export const Json: JsonCalls = /* @__PURE__ */ (() => ({
  ...createCalls(JSON_FORMAT),
  serializeToBytes: (value, type, options) =>
    writeWith(JSON_FORMAT, (writer) => writer.toBytes(), value, type, options),
  format: (text, options) =>
    Json.deserialize(text, REFORMATTED, { ...options, formatting: options?.formatting ?? "indented" }),
}))();
