import { readFileSync } from "node:fs";
import { Json } from "../api/json.js";
import { MsgPack } from "../api/msgpack.js";
import type { OffsetReader } from "../core/offset-reader.js";
import type { SerializationOptions } from "../core/options.js";
import { JsonReader } from "../json/reader.js";
import { type FormatName, formatOfContent } from "../node/detect-format.js";
import { custom } from "../types/wrappers.js";
import { type Node, readTree } from "./tree.js";

/** An input file, read. */
export interface Document {
  readonly format: FormatName;
  readonly root: Node;
  /** Of JSON, the text that the nodes' offsets count in. */
  readonly text?: string;
}

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  if (path !== "-") return readFileSync(path);
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Reads JSON or MessagePack. */
export function parseDocument(
  bytes: Uint8Array,
  path: string,
  options: SerializationOptions,
  format: FormatName = formatOfContent(bytes, path),
): Document {
  const type = custom<Document>({
    serialize() {},
    deserialize: (reader) => ({
      format,
      root: readTree(reader as OffsetReader),
      text: reader instanceof JsonReader ? reader.text : undefined,
    }),
  });
  return (format === "json" ? Json : MsgPack).deserialize(bytes, type, options);
}
