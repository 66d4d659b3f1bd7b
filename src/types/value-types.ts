import type { SerializationContext } from "../core/context.js";
import { readUnwrapped } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { MAX_EXACT, parseNumeric } from "../core/numbers.js";
import type { Reader } from "../core/reader.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Class } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { Decimal } from "../values/decimal.js";
import { encodeRegistered, extensionNumbered, extensionOf, MsgPackExtension } from "../values/extension.js";
import { Guid } from "../values/guid.js";
import { TimeSpan } from "../values/time-span.js";
import { bytes } from "./binary.js";
import { tuple } from "./collections.js";
import { int8, readWholeNumber } from "./scalars.js";

/** The serializer of a class with no parts. `read` need not look at envelopes, or at extensions that hold the class. */
function valueSerializer<T>(
  type: Class<T>,
  name: string,
  write: (writer: Writer, value: T) => void,
  read: (reader: Reader) => T,
): TypeSerializer<T> {
  const check = (value: unknown): T => (value instanceof type ? (value as T) : mismatch(name, value));
  const readValue = (reader: Reader): T =>
    reader.peek() === "extension" ? check(reader.readExtension()) : read(reader);
  return new ClosureSerializer<T>(
    {
      serialize: (writer, value) => write(writer, check(value)),
      deserialize: (reader) => readUnwrapped(reader, readValue),
    },
    { kind: "leaf", name },
  );
}

/** The serializer of a class that is written as its `toString()`. */
export function textSerializer<T>(
  type: Class<T>,
  name: string,
  parse: (text: string) => T,
  print: (value: T) => string = String,
): TypeSerializer<T> {
  return valueSerializer(
    type,
    name,
    (writer, value) => writer.writeString(print(value)),
    (reader) => parse(reader.readString(name)),
  );
}

/** Four times what DNS allows. Turning a host name into Punycode, or back, takes quadratic time. */
const LONGEST_HOST = 1024;

function checkHost(url: string): string {
  const [, authority = ""] = /^\W*(?:https?|wss?|ftp|file):[/\\]*([^/\\?#]*)/i.exec(url.replace(/[\t\n\r]/g, "")) ?? [];
  const length = authority.length - authority.lastIndexOf("@") - 1;
  return length > LONGEST_HOST ? fail("limit", `The host of a URL has more than ${LONGEST_HOST} characters`) : url;
}

/** The serializer of `URL`. */
export function urlSerializer(): TypeSerializer<URL> {
  return textSerializer(
    URL,
    "a URL",
    (text) => new URL(checkHost(text)),
    (url) => checkHost(url.href),
  );
}

/** The serializer of `Guid`. */
export function guidSerializer({ options }: SerializationContext): TypeSerializer<Guid> {
  return valueSerializer(
    Guid,
    "a Guid",
    (writer, value) => {
      if (!writer.isText && options.dialect === "gamedevware") writer.writeExtension(value);
      else if (!writer.isText && options.layout === "compact") writer.writeBytes(value.toBytes());
      else writer.writeString(value.toString());
    },
    (reader) =>
      reader.peek() === "bytes" ? Guid.fromBytes(reader.readBytes()) : new Guid(reader.readString("a Guid")),
  );
}

/** The serializer of `Decimal`. */
export function decimalSerializer({ options }: SerializationContext): TypeSerializer<Decimal> {
  return valueSerializer(
    Decimal,
    "a Decimal",
    (writer, value) => {
      if (options.dialect !== "gamedevware" || (writer.isText && value.toNumber() > MAX_EXACT))
        writer.writeString(value.toString());
      else if (writer.isText) writer.writeRaw(value.toString());
      else writer.writeExtension(value);
    },
    (reader) => new Decimal(reader.peek() === "number" ? reader.readNumberText() : reader.readString("a Decimal")),
  );
}

function readTimeSpan(reader: Reader): TimeSpan {
  if (reader.peek() !== "string") return new TimeSpan(readWholeNumber(reader, "a TimeSpan"));
  const text = reader.readString();
  const ticks = parseNumeric(text.trim());
  return ticks === undefined ? TimeSpan.parse(text) : new TimeSpan(ticks);
}

/** The serializer of `TimeSpan`. */
export function timeSpanSerializer(): TypeSerializer<TimeSpan> {
  // 2^53 itself is held as a number, but is not a safe one.
  return valueSerializer(
    TimeSpan,
    "a TimeSpan",
    (writer, value) => writer.writeInteger(Number.isSafeInteger(value.tickCount) ? value.tickCount : value.ticks),
    readTimeSpan,
  );
}

const EXTENSION_AS_TEXT = /* @__PURE__ */ tuple(int8, bytes);

/** The serializer of `MsgPackExtension` or a registered extension class. Text has `[code, bytes]` in its place. */
export function extensionSerializer(context: SerializationContext, type: Class): TypeSerializer {
  return valueSerializer(
    type,
    "an extension",
    (writer, value) => {
      if (!writer.isText) return writer.writeExtension(value);
      const { type: code, data } = encodeRegistered(context, value) as MsgPackExtension;
      writer.write([code, data], EXTENSION_AS_TEXT);
    },
    (reader) => {
      const [code, data] = reader.read(EXTENSION_AS_TEXT);
      const registered = extensionNumbered(context, code);
      const value = registered ? registered.decode(data) : new MsgPackExtension(code, data);
      return type === MsgPackExtension || extensionOf(context, value)?.type === type
        ? value
        : mismatch(type.name, value);
    },
  );
}
