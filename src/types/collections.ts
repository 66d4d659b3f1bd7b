import { derivesFrom } from "../contracts/contract.js";
import { peekTag, peekTagValue } from "../contracts/tagging.js";
import { isEnvelope, readEnvelope } from "../core/envelope.js";
import { at, fail, mismatch } from "../core/errors.js";
import { Key } from "../core/key.js";
import { reportLoss, reportSubclass } from "../core/losses.js";
import { comparableId, indexTaker } from "../core/matching.js";
import { checkOptions } from "../core/option-rules.js";
import { arrayToFill, type Fields, isObject, isReusable, isSet } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { unwrapped } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Infer, Type, TypeDefinition } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { define } from "./define.js";

function writeItems(writer: Writer, items: readonly unknown[], element: TypeSerializer, container: unknown): void {
  const { length } = items;
  writer.beginArray(length);
  let i = 0;
  try {
    for (; i < length; i++) element.serialize(writer, items[i]);
  } catch (error) {
    throw at(error, i, container);
  }
  writer.endArray();
}

/** Gives the object to fill with the element that comes next, at this index. */
type FindTarget = (reader: Reader, index: number) => unknown;

/** Reads an array into `items`. It grows as elements arrive, not by the claim. */
function readItems(reader: Reader, items: unknown[], element: TypeSerializer, findTarget?: FindTarget): unknown[] {
  if (isEnvelope(reader)) return readEnvelope(reader, () => readItems(reader, items, element, findTarget));
  let i = 0;
  for (const length = reader.beginArray(); reader.hasElement(i, length); i++) {
    try {
      items[i] = findTarget
        ? element.deserializeInto(reader, reader.claim(findTarget(reader, i)))
        : element.deserialize(reader);
    } catch (error) {
      throw at(error, i);
    }
  }
  if (i < items.length) items.length = i;
  return items;
}

/** The member `id` of the element that comes next. Consumes nothing. */
function peekId(reader: Reader, element: TypeSerializer, id: string): unknown {
  const kind = reader.peek();
  let { shape } = unwrapped(element);
  if (kind !== "object" && kind !== "array") return undefined;
  const variants = shape?.kind === "object" || shape?.kind === "union" ? shape.variants : undefined;
  const name = variants?.areSeveral && peekTag(reader, new Key(variants.key));
  if (name) shape = variants.all().find(([known]) => known === name)?.[1].shape ?? shape;
  if (shape?.kind === "object") return shape.plan.peekMember(reader, id);
  return peekTagValue(reader, new Key(id));
}

/** Finds elements by their id, or by their index if the input gives none. */
function byId(items: unknown[], element: TypeSerializer, id: string): FindTarget {
  const old = items.slice();
  const take = indexTaker(old, (item) => comparableId((item as Fields | undefined)?.[id]));
  return (reader, index) => {
    const key = comparableId(peekId(reader, element, id));
    return old[key === undefined ? index : take(key)];
  };
}

/** An array. With `id`, deltas and reading in place match elements by that member and not by index. */
export function array<T>(element: Type<T>, options?: { id?: string }): TypeDefinition<T[]> {
  checkOptions(options, { id: "string" });
  const id = options?.id;
  return define("array", (context) => {
    const serializer = context.serializerFor<unknown>(element);
    const read = (reader: Reader, target?: unknown): unknown[] => {
      const items = reader.created(arrayToFill(target));
      if (!items.length) return readItems(reader, items, serializer);
      return readItems(reader, items, serializer, id === undefined ? (_, i) => items[i] : byId(items, serializer, id));
    };
    return new ClosureSerializer<unknown[]>(
      {
        serialize(writer, value) {
          if (!Array.isArray(value)) mismatch("an array", value);
          if (value.constructor !== Array) reportSubclass(writer, value, "t.collection");
          writeItems(writer, value, serializer, value);
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "array", parts: [serializer], id },
    );
  });
}

/** An iterable that can be filled item by item. */
export type Collection<T> = Iterable<T> & ({ add(item: T): unknown } | { push(item: T): unknown });

type Fillable = Iterable<unknown> & { add?(item: unknown): unknown; push(item: unknown): unknown; clear?(): void };

/** A subclass of a built-in collection has its items apart from its fields, so a field that has changed is lost. */
function fieldAudit(type: new () => object): (writer: Writer, value: object) => void {
  let sample: Fields | undefined;
  return (writer, value) => {
    if (!Array.isArray(value) && !isSet(value)) return;
    for (const [field, held] of Object.entries(value).slice(Array.isArray(value) ? value.length : 0)) {
      if (isObject(held) || typeof held === "function" || Object.is(held, (sample ??= new type() as Fields)[field]))
        continue;
      reportLoss(
        writer,
        value,
        `t.collection stores only the items of a ${type.name}; describe it with t.convert`,
        field,
      );
    }
  };
}

function defineCollection<T>(kind: "set" | "collection", type: new () => object, element: Type): TypeDefinition<T> {
  return define(kind, (context) => {
    const serializer = context.serializerFor(element);
    const reportOwnFields = fieldAudit(type);
    const isOfType = (value: unknown): value is Fillable => value instanceof type || (type === Set && isSet(value));
    const read = (reader: Reader, target?: unknown): Fillable => {
      const canEmpty = isOfType(target) && isReusable(target) && ("clear" in target || Array.isArray(target));
      const result = reader.created(canEmpty ? target : new type()) as Fillable;
      const items = readItems(reader, [], serializer);
      // A new one is emptied too: what its constructor put in has been written along with the rest.
      if (result.clear) result.clear();
      else if (derivesFrom(type, Array)) Object.assign(result, { length: 0 });
      for (const item of items) {
        if (result.add) result.add(item);
        else result.push(item);
      }
      return result;
    };
    return new ClosureSerializer<Fillable>(
      {
        serialize(writer, value) {
          if (!isOfType(value)) mismatch(`a ${type.name}`, value);
          if (type === Set) reportSubclass(writer, value, "t.collection");
          else reportOwnFields(writer, value);
          writeItems(writer, Array.from(value), serializer, value);
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind, parts: [serializer] },
    );
  });
}

/** A `Set`, written as an array. */
export function set<T>(element: Type<T>): TypeDefinition<Set<T>> {
  return defineCollection("set", Set, element);
}

/** Any iterable class with `add` or `push`, written as an array. */
export function collection<T, C extends Collection<T>>(type: new () => C, element: Type<T>): TypeDefinition<C> {
  return defineCollection("collection", type, element);
}

/** An array of fixed length, with a type for each place. */
export function tuple<E extends Type[]>(...elements: E): TypeDefinition<{ [I in keyof E]: Infer<E[I]> }> {
  return define("tuple", (context) => {
    const parts = elements.map((element) => context.serializerFor(element));
    const expected = `an array of ${parts.length} elements`;
    const wrongLength = (found: string | number): never =>
      fail("type-mismatch", `Expected ${expected} but found ${found}`);
    const read = (reader: Reader, target?: unknown): unknown[] => {
      const items = reader.created(arrayToFill(target));
      let length = 0;
      reader.readArray((i) => {
        items[i] = (parts[i] ?? wrongLength("more")).deserializeInto(reader, reader.claim(items[i]));
        length++;
      });
      items.length = length === parts.length ? length : wrongLength(length);
      return items;
    };
    return new ClosureSerializer<unknown[]>(
      {
        serialize(writer, value) {
          if (!Array.isArray(value)) mismatch(expected, value);
          if (value.length !== parts.length) wrongLength(value.length);
          writer.writeArray(value, (item, i) => parts[i].serialize(writer, item));
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "tuple", parts },
    );
  });
}
