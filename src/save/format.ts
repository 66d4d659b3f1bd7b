import { Json } from "../api/json.js";
import { MsgPack } from "../api/msgpack.js";
import { plainContext, readPlain } from "../api/plain.js";
import { type BinaryInput, looksLikeMsgPack, type OwnedBytes, toBytes } from "../core/bytes.js";
import { fail, outOfRange, SerializationError, toSerializationError } from "../core/errors.js";
import { checkOptions, type OptionRules } from "../core/option-rules.js";
import type { SerializationOptions } from "../core/options.js";
import type { Type, Untyped } from "../core/type.js";
import { utf8Bytes } from "../core/utf8.js";
import { PlainReader } from "../plain/reader.js";
import { any, rawData } from "../types/any.js";
import { type Contents, isContainer, open, pack } from "./container.js";
import { migrate, type Migrations, oldestVersion } from "./migrations.js";
import { runAtOnce } from "./steps.js";
import { fromCode, toCode } from "./text-code.js";

/** How a game's saves are written. A save always has the map layout, because migrations work by name. */
export interface SaveFormatOptions<T = unknown> extends Omit<SerializationOptions, "layout"> {
  /** The version of the game's data. Default 1. */
  version?: number;
  /** `migrations[n]` turns the plain data of version `n - 1` into that of version `n`. */
  migrations?: Migrations;
  /** What is inside the container. Default `"msgpack"`. Either is always read. */
  format?: "msgpack" | "json";
  /** Default `false`. Either is always read. */
  compress?: boolean;
  /** Makes the summary of a save that is given none. */
  summary?: (value: T) => unknown;
  /** Reads bare JSON or MessagePack, with no container, as a save of this version. */
  adoptAs?: number;
  /** With `false`, a `SaveStore` does not read each save back, which runs constructors and hooks. Default `true`. */
  verify?: boolean;
}

/** What goes into one save beside the state. */
export interface EncodeOptions {
  /** Any small value, such as a title, a play time and a thumbnail. It can be read without the state. */
  summary?: unknown;
}

/** What can be told of a save without decoding its state. */
export interface SaveInfo {
  /** The version of the game's data. */
  readonly version: number;
  /** What the save was given to show in a menu, if anything. */
  readonly summary: Untyped;
}

const FORMAT_RULES: OptionRules = {
  version: "number",
  migrations: "object | array",
  compress: "boolean",
  summary: "function",
  adoptAs: "number",
  verify: "boolean",
  format: "string",
};

/** Turns a game's state into checked, versioned bytes, and back. */
export class SaveFormat<T> {
  /** The version that this format writes. */
  readonly version: number;
  /** @internal The oldest version that it reads. */
  readonly oldest: number;
  /** @internal */
  readonly options: SaveFormatOptions<T> & SerializationOptions;
  /** @internal */
  readonly type: Type<T>;

  constructor(type: Type<T>, options: SaveFormatOptions<T> = {}) {
    checkOptions(options, FORMAT_RULES, { immediate: "in a call of save", force: "in a call of save" });
    const { version = 1, migrations = {}, adoptAs, format = "msgpack" } = options;
    if (version >>> 0 !== version) outOfRange("a version from 0 to 2^32 - 1", version);
    if (format !== "msgpack" && format !== "json") outOfRange('the format "msgpack" or "json"', format);
    this.type = type;
    this.version = version;
    this.oldest = oldestVersion(migrations, version);
    if (adoptAs !== undefined && !(adoptAs >= this.oldest && adoptAs <= version)) {
      fail("unsupported", `There is a gap in the migrations: none leads up from adoptAs, version ${adoptAs}`);
    }
    this.options = { ...options, layout: "map" };
  }

  /** The state as the bytes of a save. */
  encode(value: T, options?: EncodeOptions): OwnedBytes {
    return runAtOnce(pack(this.capture(value, options)));
  }

  /** Throws `corrupt` for a damaged save and `too-new` for one from a later version. */
  decode(input: BinaryInput): T {
    const bytes = toBytes(input);
    const { adoptAs } = this.options;
    if (adoptAs !== undefined && !isContainer(bytes)) return this.adopt(bytes, adoptAs);
    const { version, isJson, hasReferences, unpack } = open(bytes);
    this.checkVersion(version);
    const { limits, references } = plainContext(this.options).options;
    if (hasReferences && references === "copy")
      fail("unsupported", 'The save has shared objects, which references: "copy" does not allow');
    return this.readContents({ version, isJson, hasReferences, payload: unpack(limits.maxBytes) });
  }

  /** Checks a save and reads its summary, without unpacking or decoding the state. It may be of any version. */
  readInfo(input: BinaryInput): SaveInfo {
    const { version, summary } = open(toBytes(input));
    return { version, summary: summary.length ? MsgPack.deserialize(summary, any, this.summaryOptions()) : undefined };
  }

  /** A compressed save as a code of letters and digits, for export. */
  toText(value: T, options?: EncodeOptions): string {
    return toCode(runAtOnce(pack({ ...this.capture(value, options), isCompressed: true })));
  }

  /** Reads a code from {@link toText}, however it has been wrapped; with `adoptAs`, also bare JSON. */
  fromText(code: string): T {
    if (this.options.adoptAs !== undefined && /^\s*[[{]/.test(code)) return this.decode(utf8Bytes(code));
    const bytes = fromCode(code);
    if (!isContainer(bytes)) fail("corrupt", "The code is damaged, or is not a save code");
    return this.decode(bytes);
  }

  /** @internal Serializes the state, which is the only part of saving that has to happen at once. */
  capture(value: T, { summary = this.options.summary?.(value) }: EncodeOptions = {}): Contents {
    const { options, version, type } = this;
    const isJson = options.format === "json";
    return {
      version,
      isJson,
      isCompressed: options.compress === true,
      hasReferences: plainContext(options).options.references === "preserve",
      summary: summary === undefined ? new Uint8Array(0) : MsgPack.serialize(summary, any, this.summaryOptions()),
      payload: isJson
        ? Json.serializeToBytes<unknown>(value, type, options)
        : MsgPack.serialize<unknown>(value, type, options),
    };
  }

  /** @internal */
  get isVerifying(): boolean {
    return this.options.verify !== false;
  }

  /** @internal Throws unless what was captured would load. */
  verify(contents: Contents): void {
    try {
      if (this.isVerifying) this.readContents(contents);
    } catch (thrown) {
      const { code, reason, path } = toSerializationError(thrown);
      throw new SerializationError(code, `The save would not load: ${reason}`, { path, cause: thrown });
    }
  }

  /** @internal Throws unless this format can read that version. */
  checkVersion(version: number): void {
    if (version > this.version)
      fail("too-new", `The save is of version ${version}, but this build knows only up to ${this.version}`);
    if (version < this.oldest)
      fail("unsupported", `The save is of version ${version}, and no migration leads up from there`);
  }

  /** No header says how a summary was written, so that never varies. */
  private summaryOptions(): SerializationOptions {
    return {
      context: this.options.context,
      codegen: this.options.codegen,
      references: "copy",
      endianness: "big",
      layout: "map",
      typeInformation: "auto",
      dialect: "standard",
    };
  }

  private readContents({ payload, version, isJson, hasReferences }: Omit<Contents, "summary" | "isCompressed">): T {
    const references = hasReferences ? "preserve" : "copy";
    return this.read(payload, version, isJson, { ...this.options, endianness: "big", references });
  }

  private adopt(bytes: Uint8Array, version: number): T {
    try {
      return this.read(bytes, version, !looksLikeMsgPack(bytes), this.options);
    } catch (error) {
      if (!(error instanceof SerializationError) || (error.code !== "syntax" && error.code !== "truncated"))
        throw error;
      throw new SerializationError("corrupt", `The save is damaged: ${error.message}`, { cause: error });
    }
  }

  private read(payload: Uint8Array, version: number, isJson: boolean, options: SerializationOptions): T {
    const format = isJson ? Json : MsgPack;
    if (version === this.version) return format.deserialize(payload, this.type, options);
    const context = plainContext(options);
    const hasReferences = context.options.references === "preserve";
    const data = migrate(
      format.deserialize(payload, rawData, options),
      this.options.migrations ?? {},
      version,
      this.version,
      hasReferences,
    );
    const reader = new PlainReader(context, data, isJson);
    reader.isResolved = true;
    return readPlain(reader, this.type);
  }
}
