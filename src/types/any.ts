import { withoutReferences } from "../contracts/references.js";
import { peekTag, typeInformationOf } from "../contracts/tagging.js";
import type { SerializationContext } from "../core/context.js";
import { ESCAPE_NAME, readEnvelope, TYPE_KEY, writeEnvelope } from "../core/envelope.js";
import { at, mismatch } from "../core/errors.js";
import { keysInOrder, setInOrder } from "../core/key-order.js";
import { reportSubclass } from "../core/losses.js";
import { checkDigitCount, MAX_EXACT, toBigInt } from "../core/numbers.js";
import { arrayToFill, type Fields, getOwn, isObject, isPlainObject, isReusable, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Shape } from "../core/shape.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Class, TypeDefinition, Untyped } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { fromExtension } from "../values/extension.js";
import { AnyClasses } from "./any-classes.js";
import { define } from "./define.js";

/** Any value. Plain data is written as it is; what would not come back otherwise carries a `_type`. */
export const any: TypeDefinition<Untyped> = /* @__PURE__ */ define(
  "any",
  (context) => new AnySerializer(context, false),
);

/** Data as it is stored: like `t.any`, but a `_type` in plain data is neither obeyed nor escaped. */
export const rawData: TypeDefinition<Untyped> = /* @__PURE__ */ define(
  "any",
  (context) => new AnySerializer(context, true),
);

type Read = (reader: Reader, target: unknown) => unknown;

class AnySerializer extends TypeSerializer<unknown> {
  /** @internal */
  declare readonly shape: Shape;
  private readonly classes: AnyClasses;
  private readonly obeysTags: boolean;
  private readonly roundsIntegers: boolean;
  private readonly isPreserving: boolean;
  private outer: TypeSerializer | undefined = undefined;

  constructor(
    private readonly context: SerializationContext,
    private readonly isRaw: boolean,
  ) {
    super();
    this.classes = new AnyClasses(context);
    this.obeysTags = !isRaw && typeInformationOf(context) !== "never";
    this.isPreserving = context.options.references === "preserve";
    this.roundsIntegers = !isRaw && context.options.largeIntegers === "number";
    this.shape = { kind: "any", hasOwnRules: isRaw || this.roundsIntegers };
  }

  serialize(writer: Writer, value: unknown): void {
    if (typeof value === "string") writer.writeString(value);
    else if (typeof value === "boolean") writer.writeBoolean(value);
    else if (value === null) writer.writeNull();
    else if (typeof value === "number" && (!writer.isText || isFinite(value))) writer.writeNumber(value);
    else if (!isObject(value)) this.writeRarePrimitive(writer, value);
    else if (Array.isArray(value)) this.writeArray(writer, value);
    else if (!isPlainObject(value)) this.writeInstance(writer, value);
    else this.writePlain(writer, value, this.isRaw ? keysInOrder(value) : Object.keys(value));
  }

  deserialize(reader: Reader): unknown {
    return this.deserializeInto(reader, undefined);
  }

  /**
   * A `_type` is nearly always the first key, so nothing looks ahead for one until a late one has been met. The
   * outermost value is then read once more, looking ahead throughout. Going back at each late tag, or in each `t.any`
   * inside a tagged value, would multiply the time by the depth.
   */
  override deserializeInto(reader: Reader, target: unknown): unknown {
    const before = reader.lateTags;
    const mark = before === "outside" && !this.isPreserving && target === undefined ? reader.mark() : undefined;
    reader.lateTags = mark ? "none" : "expected";
    let value = this.read(reader, target);
    if (mark && (reader.lateTags as string) === "met") {
      // eslint-disable-next-line no-useless-assignment -- The first result may be large, and can go before the second is built.
      value = undefined;
      reader.rewind(mark);
      reader.lateTags = "expected";
      value = this.read(reader, target);
    }
    reader.lateTags = before;
    return value;
  }

  /** Items go through the serializer that tracks references, where there is one. */
  private forItems(): TypeSerializer {
    return this.isPreserving ? (this.outer ??= this.context.serializerFor(this.isRaw ? rawData : any)) : this;
  }

  private writeArray(writer: Writer, items: unknown[]): void {
    if (items.constructor !== Array) reportSubclass(writer, items, "t.collection");
    writer.writeArray(items, (item) => this.forItems().serialize(writer, item));
  }

  private writeRarePrimitive(writer: Writer, value: unknown): void {
    const type = typeof value;
    if (type === "function" || type === "symbol") mismatch("a value that can be stored", value, "unsupported");
    const text = String(value);
    checkDigitCount(text);
    const isTagged = this.classes.tagsBuiltIns && !(this.isRaw && type === "bigint");
    if (typeof value === "bigint" && (BigInt.asIntN(64, value) === value || BigInt.asUintN(64, value) === value)) {
      const readsBackAsBigInt = !writer.isText && !this.roundsIntegers && (value > MAX_EXACT || value < -MAX_EXACT);
      if (readsBackAsBigInt || !isTagged) return writer.writeInteger(value);
    }
    const write = (): void => (value === undefined ? writer.writeNull() : writer.writeString(text));
    if (isTagged) writeEnvelope(writer, TYPE_KEY, `$${type}`, write);
    else write();
  }

  private writeInstance(writer: Writer, value: object): void {
    const serializer = this.classes.forInstance(value, writer.isText);
    this.classes.reportUnnamed(writer, value as Fields);
    if (serializer) serializer.serialize(writer, value);
    else this.writePlain(writer, value as Fields, this.classes.storedFields(value as Fields));
  }

  private writePlain(writer: Writer, value: Fields, keys: string[]): void {
    const present = keys.filter((key) => value[key] !== undefined);
    const write = (): void => {
      const items = this.forItems();
      writer.beginObject(present.length);
      for (const key of present) {
        writer.writeKey(key);
        try {
          items.serialize(writer, value[key]);
        } catch (error) {
          throw at(error, key, value);
        }
      }
      writer.endObject();
    };
    const tag = value[TYPE_KEY.text];
    if (typeof tag === "string" && this.readerOf(tag)) writeEnvelope(writer, TYPE_KEY, ESCAPE_NAME, write);
    else write();
  }

  private read(reader: Reader, target: unknown): unknown {
    switch (reader.peek()) {
      case "string":
        return reader.readString();
      case "number":
        return this.roundsIntegers ? Number(reader.readNumeric()) : reader.readNumeric();
      case "boolean":
        return reader.readBoolean();
      case "null":
        return reader.readNull();
      case "array":
        return this.readArray(reader, target);
      case "object":
        return this.readObject(reader, target);
      case "bytes":
        return reader.readBytes();
      case "undefined":
        return reader.skip();
      case "extension":
        return fromExtension(reader.readExtension());
    }
  }

  private readItem(reader: Reader, key: string | number, held: unknown): unknown {
    const target = reader.claim(held);
    try {
      return this.isPreserving ? this.forItems().deserializeInto(reader, target) : this.read(reader, target);
    } catch (error) {
      throw at(error, key);
    }
  }

  private readArray(reader: Reader, target: unknown): unknown[] {
    const items = reader.created(arrayToFill(target));
    const reusable = items.length;
    let i = 0;
    for (const length = reader.beginArray(); reader.hasElement(i, length); i++)
      items[i] = this.readItem(reader, i, i < reusable ? items[i] : undefined);
    if (i < reusable) items.length = i;
    // An array that has grown has room for 17 elements at least, which many short ones would multiply.
    return i < 8 && items !== target && !reader.references ? items.slice() : items;
  }

  private readObject(reader: Reader, target: unknown): unknown {
    if (!this.obeysTags && target === undefined) return this.readPlain(reader, undefined, false);
    if (reader.lateTags !== "expected") return this.readPlain(reader, undefined, true);
    const tag = peekTag(reader, TYPE_KEY);
    const readTagged = tag !== undefined && this.readerOf(tag);
    if (readTagged) return readTagged(reader, target);
    // An instance with no wire name was written as its members, and can take them back.
    const instance =
      isReusable(target) &&
      this.classes.isDescribedByMembers(target) &&
      this.context.serializerFor(target.constructor as Class);
    return instance
      ? withoutReferences(instance).deserializeInto(reader, target)
      : this.readPlain(reader, target, false);
  }

  private readPlain(reader: Reader, target: unknown, watchesForTag: boolean): unknown {
    const mark = watchesForTag ? reader.mark() : undefined;
    const isInPlace = isPlainObject(target) && isReusable(target);
    const object = reader.created(isInPlace ? target : {}) as Fields;
    let map: Map<unknown, unknown> | undefined;
    const stale = isInPlace && reader.isReplacing ? new Set(Object.keys(object)) : undefined;
    for (let i = 0, count = reader.beginObject(); reader.hasMember(i, count); i++) {
      if (map || reader.peek() !== "string") {
        // Only a Map can hold a key that is not a string.
        (map ??= new Map(Object.entries(object))).set(
          this.readItem(reader, i, undefined),
          this.readItem(reader, i, undefined),
        );
        continue;
      }
      const key = reader.readKey();
      const value = this.readItem(reader, key, isInPlace ? getOwn(object, key) : undefined);
      const readTagged = mark && key === TYPE_KEY.text && typeof value === "string" && this.readerOf(value);
      if (readTagged && i === 0) {
        reader.rewind(mark);
        return readTagged(reader, undefined);
      }
      if (readTagged) reader.lateTags = "met";
      stale?.delete(key);
      (this.isRaw ? setInOrder : setOwn)(object, key, value);
    }
    stale?.forEach((key) => delete object[key]);
    return map ?? object;
  }

  /** How to read an object with this `_type`, unless it is plain data. */
  private readerOf(tag: string): Read | undefined {
    if (!this.obeysTags) return undefined;
    if (tag === ESCAPE_NAME)
      return (reader, target) => readEnvelope(reader, () => this.readPlain(reader, target, false));
    if (tag === "$undefined") return (reader) => readEnvelope(reader, () => reader.skip());
    if (tag === "$number") return (reader) => reader.readNumber();
    if (tag === "$bigint") return (reader) => readBigInt(reader);
    const serializer = this.classes.named(tag);
    return serializer && ((reader, target) => serializer.deserializeInto(reader, target));
  }
}

function readBigInt(reader: Reader): bigint {
  const value = reader.readNumeric("an integer");
  return typeof value === "bigint" || Number.isInteger(value) ? toBigInt(value) : mismatch("an integer", value);
}
