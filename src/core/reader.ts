import { decodeBase64 } from "./base64.js";
import type { SerializationContext } from "./context.js";
import { isEnvelope, readEnvelope } from "./envelope.js";
import { at, fail, mismatch, outOfRange, type Position } from "./errors.js";
import type { Key } from "./key.js";
import { formatNumber, parseNumeric } from "./numbers.js";
import { isObject } from "./properties.js";
import type { Type, Untyped } from "./type.js";

/**
 * What comes next in the input. `"extension"` is a value that only a binary format has, such as a timestamp.
 * `"undefined"` is JavaScript's, as other libraries write it.
 */
export type ValueKind =
  "null" | "undefined" | "boolean" | "number" | "string" | "bytes" | "extension" | "array" | "object";

/** A place that a reader can rewind to. Only the reader that made it knows what is inside. */
export type Mark = object;

/** @internal What serializers need of the tracking of shared objects. */
export interface ReadReferences {
  /** The container that is about to be read, if it was made earlier for others to refer to. */
  readonly shell: object | undefined;
  adopt(container: object): object;
  /** Runs the task once the objects read so far have their content. */
  whenFilled(task: () => void): void;
}

/**
 * A pull reader over one format.
 *
 * Walk a container with {@link readArray} or {@link readObject}. The lower-level form, for hot loops, is
 * `for (let i = 0, n = reader.beginArray(); reader.hasElement(i, n); i++)`, where `n` is the length if the format
 * knows it, else -1. The call that returns `false` also leaves the container.
 *
 * A key is read like any other value, which lets a map have keys of any type.
 */
export abstract class Reader {
  /** Whether the format has only JSON's kinds of value. */
  abstract readonly isText: boolean;
  /** How many containers the reader is inside. */
  depth = 0;
  /** @internal */
  readonly maxDepth: number;
  /** Whether a key comes next, in a format whose keys can only be strings. */
  protected atKey = false;
  /** @internal The shared objects seen so far, under `references: "preserve"`. */
  references: ReadReferences | undefined = undefined;
  /** @internal Whether reading in place also clears what the input lacks, as a copy must. */
  isReplacing = false;
  /** @internal Whether shared objects are in their places already, so that `$id` and `$ref` are only data. */
  isResolved = false;
  /** The objects that have been filled, each with the number of the input that did so: forgetting them is free. */
  private claimed: WeakMap<object, number> | undefined = undefined;
  private inputNumber = 0;
  /** @internal Inside `t.any`: whether it has met, or is looking ahead for, a `_type` that is not the first key. */
  lateTags: "outside" | "none" | "met" | "expected" = "outside";

  constructor(
    /** The options and serializers in force. */
    readonly context: SerializationContext,
  ) {
    this.maxDepth = context.options.limits.maxDepth;
  }

  /** The kind of the next value, without consuming it. */
  abstract peek(): ValueKind;
  /** Reads `true` or `false`. */
  abstract readBoolean(): boolean;
  /** Reads a string. `expected` names the type in the error if something else is there. */
  abstract readString(expected?: string): string;
  /** Reads a number exactly: an integer beyond ±2^53 is a bigint. */
  abstract readNumeric(expected?: string): number | bigint;
  /** Enters an array, and returns its length, or -1 if that is not known yet. */
  abstract beginArray(): number;
  /** Moves to the next element, if there is one. */
  abstract hasElement(index: number, length: number): boolean;
  /** Enters an object, and returns its number of members, or -1 if that is not known yet. */
  abstract beginObject(): number;
  /** Moves to the key of the next member, if there is one. */
  abstract hasMember(index: number, count: number): boolean;
  /** Passes over the next value, or the next key. */
  abstract skip(): void;
  /** The place of what comes next. */
  abstract mark(): Mark;
  /** Goes back, or ahead, to a mark. */
  abstract rewind(mark: Mark): void;

  /** Where the value that was read last begins. */
  position(): Position {
    return {};
  }

  /** Reads a value of the kind `"extension"`. */
  readExtension(): unknown {
    return this.unexpected("an extension");
  }

  /** Reads bytes, or a string of base64. The result shares nothing with the input. */
  readBytes(): Uint8Array {
    return decodeBase64(this.readString("bytes"));
  }

  /** Reads a key as a string. */
  readKey(): string {
    return this.readName();
  }

  /** @internal Reads a short string that recurs, such as a key or a type name. A number is taken as its text. */
  readName(): string {
    return this.peek() === "number" ? this.readNumberText() : this.readString("a name");
  }

  /** @internal If the next member is named `key`, moves to its value. A reader may always answer `false`. */
  matchKey(_key: Key, _index: number, _count: number): boolean {
    return false;
  }

  /** @internal The text of the next object's first member, if that is `key`. A reader may always answer `undefined`. */
  leadingName(_key: Key): string | undefined {
    return undefined;
  }

  /** @internal Whether a glance shows that the next object has no such member. A reader may always answer `false`. */
  lacksMember(_key: Key): boolean {
    return false;
  }

  /** @internal Leaves the object if it ends here. A reader may always answer `false`. */
  matchEnd(index: number, count: number): boolean {
    return index === count && !this.hasMember(index, count);
  }

  /** @internal The object that comes next, in a format where sharing needs no `$id`. */
  identity(): object | undefined {
    return undefined;
  }

  /** @internal Announces a container before its content is read, so that a cycle can lead back to it. */
  created<T extends object>(container: T): T {
    return this.references ? (this.references.adopt(container) as T) : container;
  }

  /** @internal The value to read into, unless this input has filled it already: one object cannot become two. */
  claim(target: unknown): unknown {
    if (!isObject(target) || (this.claimed ??= new WeakMap()).get(target) === this.inputNumber) return undefined;
    this.claimed.set(target, this.inputNumber);
    return target;
  }

  /** Consumes a null, if one comes next. */
  tryReadNull(): boolean {
    const kind = this.peek();
    if (kind !== "null" && kind !== "undefined") return false;
    this.skip();
    return true;
  }

  /** Consumes a null, and refuses anything else. */
  readNull(): null {
    return this.tryReadNull() ? null : this.unexpected("null");
  }

  /** Reads a number. An integer that a number would round is `out-of-range`. */
  readNumber(): number {
    const value = this.readNumeric();
    if (typeof value === "number") return value;
    const rounded = Number(value);
    // JSON.stringify pads the shortest digits of a large number with zeros; that names the number exactly too.
    const isExact = isFinite(rounded) && (BigInt(rounded) === value || String(rounded) === String(value));
    return isExact ? rounded : outOfRange("a number that float64 holds exactly", value);
  }

  /** Reads a number as text, with every digit that the input has. */
  readNumberText(expected?: string): string {
    const value = this.readNumeric(expected);
    return typeof value === "number" ? formatNumber(value) : String(value);
  }

  /** Reads a value of any type; by default `t.any`. */
  read<T = Untyped>(type?: Type<T>): T {
    return this.context.serializerFor(type ?? this.context.registry.builtIns.any).deserialize(this) as T;
  }

  /** Calls back once per element. An element that the callback does not read is skipped. */
  readArray(onElement: (index: number) => void): void {
    for (let i = 0, length = this.beginArray(); this.hasElement(i, length); i++) this.visit(onElement, i);
  }

  /** Calls back once per member. A value that the callback does not read is skipped. */
  readObject(onMember: (key: string) => void): void {
    for (let i = 0, count = this.beginObject(); this.hasMember(i, count); i++) this.visit(onMember, this.readKey());
  }

  /** @internal Enters the next object and moves to the value of one member, wherever it stands. */
  findMember(key: Key): boolean {
    for (let i = 0, count = this.beginObject(); this.hasMember(i, count); i++) {
      if (this.readKeyIs(key)) return true;
      this.skip();
    }
    return false;
  }

  /** @internal Consumes a key of any kind, and tells whether it was this one. */
  readKeyIs(key: Key): boolean {
    if (this.peek() === "string") return this.readKey() === key.text;
    this.skip();
    return false;
  }

  /** Throws a `type-mismatch` that describes the next value. */
  unexpected(expected: string): never {
    const kind = this.peek();
    if (kind === "string") mismatch(expected, this.readString());
    if (kind === "number") mismatch(expected, this.readNumeric());
    if (kind === "boolean") mismatch(expected, this.readBoolean());
    fail("type-mismatch", `Expected ${expected} but found ${/^[aeo]/.test(kind) ? "an " : ""}${kind}`);
  }

  /** @internal Offers the next value to a callback, and skips it if the callback left it. */
  visit<K extends string | number>(callback: (key: K) => void, key: K): void {
    try {
      // Peeking may pass over whitespace, which must not count as the callback's progress.
      this.peek();
      const before = this.progress();
      callback(key);
      if (this.progress() === before) this.skip();
    } catch (error) {
      throw at(error, key);
    }
  }

  /** Something that compares equal for as long as no value is consumed. */
  abstract progress(): unknown;

  /** For `readNumeric`, where no number comes next: accepts one in quotes or in an envelope. */
  protected readQuotedNumeric(expected = "a number"): number | bigint {
    if (isEnvelope(this))
      return readEnvelope(this, () => parseNumeric(this.readString(expected)) ?? this.unexpected(expected));
    const isLenient = this.atKey || !this.context.options.strict;
    const text = this.readString(expected);
    const value = parseNumeric(isLenient ? text.trim() : text);
    // What twinpack itself puts in quotes: NaN, and numbers beyond 2^53.
    const isOwnForm = value !== undefined && !(value < Number.MAX_SAFE_INTEGER && value > Number.MIN_SAFE_INTEGER);
    return value !== undefined && (isLenient || isOwnForm) ? value : mismatch(expected, text);
  }

  /** Counts one more level of nesting. */
  protected enter(): void {
    if (++this.depth > this.maxDepth) failOnDepth(this.maxDepth);
  }

  /** Forgets the previous input. */
  protected restart(): void {
    this.depth = 0;
    this.atKey = false;
    this.references = undefined;
    this.lateTags = "outside";
    this.inputNumber++;
  }
}

/** Throws for data that nests too deeply. */
export function failOnDepth(maxDepth: number): never {
  fail("limit", `The data nests deeper than limits.maxDepth (${maxDepth})`);
}

/** Throws for data that is too large. */
export function failOnSize(maxBytes: number, hint = ""): never {
  fail("limit", `The data is larger than limits.maxBytes (${maxBytes})${hint}`);
}
