import { readFileSync } from "node:fs";
import { Json } from "../api/json.js";
import { MsgPack } from "../api/msgpack.js";
import { DEFAULT_OPTIONS, type SerializationOptions } from "../core/options.js";
import { JsonReader } from "../json/reader.js";
import { MsgPackReader } from "../msgpack/reader.js";
import { type FormatName, formatOfContent } from "../node/detect-format.js";
import { isContainer, open } from "../save/container.js";
import { custom } from "../types/wrappers.js";
import { type Node, readTree } from "./tree.js";

/** An input file, read. */
export interface Document {
  readonly format: FormatName;
  /** One value, or those of a stream. */
  readonly roots: Node[];
  /** Of JSON, the text that the nodes' offsets count in. */
  readonly text?: string;
  /** Of a save, what it has beside the state. */
  readonly save?: {
    readonly version: number;
    readonly size: number;
    readonly isCompressed: boolean;
    readonly summary?: Document;
  };
}

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  if (path !== "-") return readFileSync(path);
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Reads JSON, MessagePack or a save. */
export function parseDocument(
  bytes: Uint8Array,
  path: string,
  options: SerializationOptions,
  format: FormatName = formatOfContent(bytes, path),
): Document {
  if (isContainer(bytes)) {
    const { version, isJson, isCompressed, summary, unpack } = open(bytes);
    const save = {
      version,
      isCompressed,
      size: bytes.length,
      summary: summary.length ? parseBare(summary, "msgpack") : undefined,
    };
    return { ...parseBare(unpack(DEFAULT_OPTIONS.limits.maxBytes), isJson ? "json" : "msgpack"), save };
  }
  return parseBare(bytes, format, options);
}

function readTrees(reader: JsonReader | MsgPackReader): Node[] {
  // Any text is a stream of MessagePack integers, which is never what was meant.
  const isText =
    reader instanceof MsgPackReader &&
    /[\s[{"/]/.test(String.fromCharCode(reader.bytes[0] & 255)) &&
    reader.bytes[0] < 128;
  const roots = [readTree(reader)];
  while (!isText && !reader.isAtEnd()) roots.push(readTree(reader));
  return roots;
}

function parseBare(bytes: Uint8Array, format: FormatName, options?: SerializationOptions): Document {
  const type = custom<Document>({
    serialize() {},
    deserialize: (reader) => ({
      format,
      roots: readTrees(reader as JsonReader | MsgPackReader),
      text: reader instanceof JsonReader ? reader.text : undefined,
    }),
  });
  return (format === "json" ? Json : MsgPack).deserialize(bytes, type, options);
}
