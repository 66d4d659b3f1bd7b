import { encodeBase64 } from "./base64.js";
import type { SerializationContext } from "./context.js";
import { at, fail, mismatch } from "./errors.js";
import type { Key } from "./key.js";
import { type Loss, writeRoot } from "./losses.js";
import { failOnDepth } from "./reader.js";
import type { TypeSerializer } from "./type-serializer.js";
import type { Exactly, Type } from "./type.js";

/**
 * A writer of one format.
 *
 * Write a container with {@link writeArray} or {@link writeObject}. The lower-level form, for hot loops, is
 * `beginArray(length)`, exactly that many values, and `endArray()`.
 */
export abstract class Writer {
  /** Whether the format has only JSON's kinds of value. */
  abstract readonly isText: boolean;
  /** How many containers the writer is inside. */
  depth = 0;
  /** @internal */
  readonly maxDepth: number;
  /** @internal The shared objects seen so far, under `references: "preserve"`. */
  references: { isOpen: boolean; pins: number; takeId(): number | undefined } | undefined = undefined;
  /** @internal The serializer of the whole value, while that is being written. */
  root: TypeSerializer | undefined = undefined;
  /** @internal What is to be reported once the value has been written. */
  losses: Loss[] | undefined = undefined;

  constructor(
    /** The options and serializers in force. */
    readonly context: SerializationContext,
  ) {
    this.maxDepth = context.options.limits.maxDepth;
  }

  /** Writes a null. */
  abstract writeNull(): void;
  /** Writes `true` or `false`. */
  abstract writeBoolean(value: boolean): void;
  /** Writes text. Half of a surrogate pair becomes U+FFFD. */
  abstract writeString(value: string): void;
  /** Writes a safe integer, or a bigint of up to 64 bits. `unsigned` marks C#'s `uint` and `ulong`. */
  abstract writeInteger(value: number | bigint, unsigned?: boolean): void;
  /** Writes the value, rounded to float32. */
  abstract writeFloat32(value: number): void;
  /** Writes the value as a float64, also a whole one. */
  abstract writeFloat64(value: number): void;
  /** Begins an array of exactly this many values. */
  abstract beginArray(length: number): void;
  /** Ends the array that was begun last. */
  abstract endArray(): void;
  /** Begins an object. Without a `count`, any number of members may follow. */
  abstract beginObject(count?: number): void;
  /** Writes the key of the value that follows. */
  abstract writeKey(key: string): void;
  /** Ends the object that was begun last. */
  abstract endObject(): void;

  /** @internal Like `writeKey`, for a name that was prepared. */
  writeKnownKey(key: Key): void {
    this.writeKey(key.text);
  }

  /** Writes any number exactly, in its smallest kind: integer, float32 or float64. */
  writeNumber(value: number): void {
    if (Number.isSafeInteger(value) && !Object.is(value, -0)) this.writeInteger(value);
    else this.writeFloat(value);
  }

  /** Writes a float exactly: as float32 where that loses nothing, else as float64. */
  writeFloat(value: number): void {
    // Text has no float32: its short digits would read back as another float64.
    if (!this.isText && Math.fround(value) === value) this.writeFloat32(value);
    else this.writeFloat64(value);
  }

  /** Writes bytes; in text, as base64. */
  writeBytes(value: Uint8Array): void {
    this.writeString(encodeBase64(value));
  }

  /** Writes a value that only a binary format has: what `Reader.readExtension` returns. */
  writeExtension(value: unknown): void {
    mismatch("a value that this format can hold", value, "unsupported");
  }

  /** JSON only: writes text that is one JSON value, unchanged and unchecked. */
  writeRaw(_json: string): void {
    fail("unsupported", "Only JSON has raw output; check writer.isText first");
  }

  /** Writes a value of any type; by default `t.any`. */
  write<T = unknown>(value: Exactly<T>, type?: Type<T>): void {
    const serializer = this.context.serializerFor<unknown>(type ?? this.context.registry.builtIns.any);
    const { references } = this;
    if (!this.root) return writeRoot(this, serializer, value);
    // The caller's own code will read this value, and may look inside it at once.
    if (references) references.pins++;
    serializer.serialize(this, value);
    if (references) references.pins--;
  }

  /** @internal Returns a function that takes back all that is written from now on, if this writer can. */
  checkpoint(): (() => void) | undefined {
    return undefined;
  }

  /** Writes a key and its value, inside {@link writeObject} or a hook. */
  writeMember<T = unknown>(key: string, value: Exactly<T>, type?: Type<T>): void {
    this.writeKey(key);
    try {
      this.write<T>(value, type);
    } catch (error) {
      throw at(error, key);
    }
  }

  /** Writes an object whose members the callback writes. */
  writeObject(writeMembers: () => void): void {
    this.beginObject();
    writeMembers();
    this.endObject();
  }

  /** Writes an array; the callback writes one value per item. */
  writeArray<T>(items: ArrayLike<T>, writeItem: (item: T, index: number) => void): void {
    const { length } = items;
    this.beginArray(length);
    let i = 0;
    try {
      for (; i < length; i++) writeItem(items[i], i);
    } catch (error) {
      throw at(error, i, items);
    }
    this.endArray();
  }

  /** Counts one more level of nesting. */
  protected enter(): void {
    if (++this.depth > this.maxDepth) failOnDepth(this.maxDepth);
  }
}
