import { addExtension, Packr } from "msgpackr";
import { plainContext, readPlain, writePlain } from "../api/plain.js";
import { type BinaryInput, type OwnedBytes, toBytes } from "../core/bytes.js";
import { fail, mismatch, toSerializationError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { failOnSize } from "../core/reader.js";
import { Timestamp } from "../core/timestamp.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { DATE_TIME, DATE_TIME_OFFSET, DECIMAL, decodeDotNet, GUID } from "../msgpack/dotnet-extensions.js";
import { PlainReader } from "../plain/reader.js";
import { PlainWriter } from "../plain/writer.js";
import { any } from "../types/any.js";
import { fromExtension } from "../values/extension.js";

/** What the bridge needs of a `Packr`, from whichever copy of msgpackr. */
export interface PackrLike {
  /** Writes plain data. */
  pack(value: unknown): Uint8Array;
  /** Reads plain data. */
  unpack(bytes: Uint8Array): unknown;
}

/** Builds the data that a `Packr` is given. Of the extension values it knows only dates. */
class PackrDataWriter extends PlainWriter {
  override writeExtension(value: unknown): void {
    if (!(value instanceof Timestamp) || value.offset !== undefined)
      mismatch("a value that msgpackr can write", value, "unsupported");
    super.writeExtension(value);
  }
}

/** Writes and reads typed values through a `Packr`, with its records, shared structures and structured clone. */
export class MsgpackrBridge {
  constructor(private readonly packr: PackrLike = new Packr()) {}

  /** Writes a value through the `Packr`. */
  serialize<T = Untyped>(value: Exactly<T>, type?: Type<T>, options?: SerializationOptions): OwnedBytes {
    const data = writePlain(new PackrDataWriter(plainContext(options), false), value, type ?? any);
    try {
      // A Packr returns a view of a buffer that it goes on using.
      return new Uint8Array(this.packr.pack(data));
    } catch (error) {
      throw toSerializationError(error, "msgpackr cannot write the value", "unsupported");
    }
  }

  /** With `references: "preserve"`, what structured clone shared stays shared. */
  deserialize<T = Untyped>(input: BinaryInput, type?: Type<T>, options?: SerializationOptions): T {
    const bytes = toBytes(input);
    const context = plainContext(options);
    const { maxBytes } = context.options.limits;
    if (bytes.length > maxBytes) failOnSize(maxBytes);
    let data: unknown;
    try {
      data = this.packr.unpack(bytes);
    } catch (error) {
      throw toSerializationError(
        error,
        "msgpackr cannot read the input",
        (error as { incomplete?: boolean }).incomplete ? "truncated" : "syntax",
      );
    }
    return readPlain(new PlainReader(context, data, false), type ?? any);
  }
}

/**
 * Lets msgpackr read the extension types of GameDevWare.Serialization, as `Date`, `DateTimeOffset`, `Decimal` and
 * `Guid`. msgpackr's extensions are global. If you use another copy of it, pass that copy's `addExtension`.
 */
export function addDotNetExtensions(
  add: (extension: { type: number; unpack(data: Uint8Array): unknown }) => void = addExtension,
): void {
  for (const type of [DATE_TIME, DATE_TIME_OFFSET, DECIMAL, GUID]) {
    add({
      type,
      unpack: (data) =>
        fromExtension(decodeDotNet(type, data, false) ?? fail("syntax", `The extension ${type} holds no C# value`)),
    });
  }
}
