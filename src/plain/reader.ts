import { type BinaryInput, builtInName, toBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { mismatch } from "../core/errors.js";
import { keysInOrder } from "../core/key-order.js";
import { narrowInteger } from "../core/numbers.js";
import { type Fields, isDate, isMap, isObject, isPlainObject, isSet } from "../core/properties.js";
import { type Mark, Reader, type ValueKind } from "../core/reader.js";
import { asOriginally } from "../core/timestamp.js";
import { checkedTimestamp } from "../values/date-text.js";
import { DateTimeOffset, toTimestamp } from "../values/date-time-offset.js";
import { Decimal } from "../values/decimal.js";
import { extensionOf, MsgPackExtension } from "../values/extension.js";
import { Guid } from "../values/guid.js";
import { PlainWriter } from "./writer.js";

/** A container being read. An object's items are its keys and values in turn. */
interface Frame {
  readonly items: ArrayLike<unknown>;
  readonly outer: Frame | undefined;
}

interface PlainMark {
  frame: Frame;
  index: number;
  depth: number;
  atKey: boolean;
}

function isBytes(value: object): boolean {
  return /^(Uint8Array|ArrayBuffer)$/.test(builtInName(value));
}

/**
 * Reads plain JavaScript data, in JSON's forms or with dates, bytes, bigints, `Map` and `Set` as they are. An instance
 * of another class is read as what `t.any` writes for it.
 */
export class PlainReader extends Reader {
  private frame: Frame;
  private index = 0;
  private consumed = 0;
  /** Each instance is converted once, however often the reader looks at it. */
  private readonly converted = new Map<object, unknown>();

  constructor(
    context: SerializationContext,
    data: unknown,
    /** Which forms a custom serializer should expect: those of `PlainWriter` with the same setting. */
    readonly isText: boolean = true,
  ) {
    super(context);
    this.frame = { items: [data], outer: undefined };
  }

  /** @internal Starts on a primitive. */
  reset(data: unknown): this {
    this.frame = { items: [data], outer: undefined };
    this.index = 0;
    return this;
  }

  /** {@inheritDoc Reader.peek} */
  peek(): ValueKind {
    const value = this.current();
    const type = typeof value;
    if (type === "string" || type === "boolean" || type === "undefined") return type;
    if (type === "number" || type === "bigint") return "number";
    if (!isObject(value)) return value === null ? "null" : mismatch("plain data", value, "unsupported");
    if (isPlainObject(value) || isMap(value)) return "object";
    if (Array.isArray(value) || isSet(value)) return "array";
    return isBytes(value) ? "bytes" : ArrayBuffer.isView(value) ? "array" : "extension";
  }

  /** {@inheritDoc Reader.readBoolean} */
  readBoolean(): boolean {
    return this.take("boolean", "boolean") as boolean;
  }

  /** {@inheritDoc Reader.readString} */
  readString(expected = "string"): string {
    return this.take("string", expected) as string;
  }

  /** {@inheritDoc Reader.readNumeric} */
  readNumeric(expected?: string): number | bigint {
    if (this.peek() !== "number") return this.readQuotedNumeric(expected);
    return narrowInteger(this.take("number", "") as number | bigint);
  }

  /** {@inheritDoc Reader.readBytes} */
  override readBytes(): Uint8Array {
    return this.peek() === "bytes" ? new Uint8Array(toBytes(this.take("bytes", "") as BinaryInput)) : super.readBytes();
  }

  /** {@inheritDoc Reader.readExtension} */
  override readExtension(): unknown {
    const value = this.take("extension", "an extension");
    if (isDate(value)) return asOriginally(value, checkedTimestamp(value.getTime()));
    return value instanceof DateTimeOffset ? toTimestamp(value) : value;
  }

  /** {@inheritDoc Reader.beginArray} */
  beginArray(): number {
    const value = this.take("array", "an array");
    return this.open(isSet(value) ? Array.from(value) : (value as ArrayLike<unknown>));
  }

  /** {@inheritDoc Reader.hasElement} */
  hasElement(index: number, length: number): boolean {
    this.index = index;
    if (index < length) return true;
    this.frame = this.frame.outer as Frame;
    this.depth--;
    return false;
  }

  /** {@inheritDoc Reader.beginObject} */
  beginObject(): number {
    const value = this.take("object", "an object");
    const items: unknown[] = [];
    if (isMap(value)) value.forEach((item, key) => items.push(key, item));
    else for (const key of keysInOrder(value as Fields)) items.push(key, (value as Fields)[key]);
    return this.open(items) / 2;
  }

  /** {@inheritDoc Reader.hasMember} */
  hasMember(index: number, count: number): boolean {
    return (this.atKey = this.hasElement(index * 2, count * 2));
  }

  /** {@inheritDoc Reader.skip} */
  skip(): void {
    this.index++;
    this.consumed++;
    this.atKey = false;
  }

  /** {@inheritDoc Reader.mark} */
  mark(): Mark {
    return { frame: this.frame, index: this.index, depth: this.depth, atKey: this.atKey } satisfies PlainMark;
  }

  /** {@inheritDoc Reader.rewind} */
  rewind(mark: Mark): void {
    ({ frame: this.frame, index: this.index, depth: this.depth, atKey: this.atKey } = mark as PlainMark);
  }

  /** {@inheritDoc Reader.progress} */
  progress(): unknown {
    return this.consumed;
  }

  /** @internal */
  override identity(): object | undefined {
    const value = this.current();
    return isObject(value) ? value : undefined;
  }

  private current(): unknown {
    const value = this.frame.items[this.index];
    if (!isObject(value) || isPlainObject(value) || Array.isArray(value) || this.isNative(value)) return value;
    if (!this.converted.has(value)) {
      const writer = new PlainWriter(this.context, this.isText);
      writer.write(value);
      this.converted.set(value, writer.result);
    }
    return this.converted.get(value);
  }

  private isNative(value: object): boolean {
    const classes = [DateTimeOffset, Guid, Decimal, MsgPackExtension];
    if (isMap(value) || isSet(value) || isDate(value)) return true;
    if (classes.some((type) => value instanceof type) || extensionOf(this.context, value)) return true;
    return isBytes(value) || (ArrayBuffer.isView(value) && "length" in value);
  }

  private take(kind: ValueKind, expected: string): unknown {
    if (this.peek() !== kind) this.unexpected(expected);
    const value = this.current();
    this.skip();
    return value;
  }

  private open(items: ArrayLike<unknown>): number {
    this.enter();
    this.frame = { items, outer: this.frame };
    return items.length;
  }
}
