import { readFile as readBytes, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Json } from "../api/json.js";
import { MsgPack } from "../api/msgpack.js";
import { plainContext } from "../api/plain.js";
import { crc32 } from "../core/crc32.js";
import { storageError } from "../core/errors.js";
import { checkOptions, type OptionRules } from "../core/option-rules.js";
import type { SerializationOptions } from "../core/options.js";
import { failOnSize } from "../core/reader.js";
import { TaskQueues } from "../core/task-queues.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { undefinedIfMissing, writeAtomically } from "./atomic-write.js";
import { type FormatName, formatOfContent, formatOfName, isJsonLines } from "./detect-format.js";

/** The options of the file calls. */
export interface FileOptions extends SerializationOptions {
  /** By default a file is read by its content, and written as MessagePack unless its name says JSON. */
  format?: FormatName;
}

/** The options of {@link writeFile}. */
export interface WriteFileOptions extends FileOptions {
  /** Keeps the previous file: at this path, or with `true` beside it as `.bak`. */
  backup?: boolean | string;
}

const queues = /* @__PURE__ */ new TaskQueues();

function absolute(path: string | URL): string {
  return typeof path === "string" ? resolve(path) : fileURLToPath(path);
}

const FILE_RULES: OptionRules = { format: '"json" | "msgpack"' };

/** In bytes, on most file systems. */
const LONGEST_NAME = 255;

/** A name with no room for `.bak` is cut, and a checksum keeps it apart from its neighbours'. */
function backupOf(file: string): string {
  const name = Buffer.from(basename(file));
  if (name.length + 4 <= LONGEST_NAME) return `${file}.bak`;
  const start = Array.from(basename(file)).slice(0, 60).join("");
  return join(dirname(file), `${start}-${crc32(name, name.length).toString(16)}.bak`);
}

function load(
  path: string | URL,
  options: FileOptions | undefined,
): Promise<[typeof MsgPack | typeof Json, Uint8Array]> {
  checkOptions(options, FILE_RULES);
  const file = absolute(path);
  return queues.run(file, async () => {
    const { maxBytes } = plainContext(options).options.limits;
    try {
      if ((await stat(file)).size > maxBytes) failOnSize(maxBytes);
      const bytes = await readBytes(file);
      return [(options?.format ?? formatOfContent(bytes, file)) === "json" ? Json : MsgPack, bytes];
    } catch (error) {
      throw storageError(error, "Cannot read the file");
    }
  });
}

/** Reads a JSON or MessagePack file. If the system refuses, its error is the `cause`. */
export async function readFile<T = Untyped>(path: string | URL, type?: Type<T>, options?: FileOptions): Promise<T> {
  const [format, bytes] = await load(path, options);
  return format.deserialize(bytes, type, options);
}

/** Reads a JSON or MessagePack file into an existing object. */
export async function readFileInto<T = Untyped>(
  path: string | URL,
  target: Exactly<T>,
  type?: Type<T>,
  options?: FileOptions,
): Promise<T> {
  const [format, bytes] = await load(path, options);
  return format.deserializeInto<T>(bytes, target, type, options);
}

/** Writes a file atomically and durably. The value is captured at the call, and writes to one path end in order. */
export async function writeFile<T = Untyped>(
  path: string | URL,
  value: Exactly<T>,
  type?: Type<T>,
  options?: WriteFileOptions,
): Promise<void> {
  const file = absolute(path);
  checkOptions(options, { ...FILE_RULES, backup: "boolean | string" });
  const isJson = (options?.format ?? formatOfName(file)) === "json";
  const bytes = !isJson
    ? MsgPack.serialize<T>(value, type, options)
    : isJsonLines(file)
      ? Buffer.from(`${Json.serialize<T>(value, type, { ...options, formatting: "none" })}\n`)
      : Json.serializeToBytes<T>(value, type, options);
  const backup = options?.backup;
  await queues.run(file, async () => {
    try {
      const previous = backup && (await readBytes(file).catch(undefinedIfMissing));
      if (previous) await writeAtomically(backup === true ? backupOf(file) : backup, previous, [file]);
      await writeAtomically(file, bytes);
    } catch (error) {
      throw storageError(error, "Cannot write the file");
    }
  });
}
