import { extname } from "node:path";
import { looksLikeMsgPack } from "../core/bytes.js";

/** The name of a format. */
export type FormatName = "json" | "msgpack";

/** Whether a file's name stands for JSON Lines. */
export function isJsonLines(path: string): boolean {
  return /\.(jsonl|ndjson)$/i.test(path);
}

/** The format that a file's name stands for, if any. */
export function formatOfName(path: string): FormatName | undefined {
  const extension = extname(path).toLowerCase();
  if (/^\.(json[c5]?|ldtk)$/.test(extension) || isJsonLines(path)) return "json";
  return /^\.(msgpack|mpack|msgpk|mpk|mp)$/.test(extension) ? "msgpack" : undefined;
}

/** The format of a file's content. The name decides only for one byte, which can be a whole value in both. */
export function formatOfContent(bytes: Uint8Array, path: string): FormatName {
  if (bytes.length < 2) return formatOfName(path) ?? (/\d/.test(String.fromCharCode(bytes[0])) ? "json" : "msgpack");
  return looksLikeMsgPack(bytes) ? "msgpack" : "json";
}
