import { derivesFrom } from "../contracts/contract.js";
import { isEnvelope, readEnvelope } from "../core/envelope.js";
import { at, fail, mismatch } from "../core/errors.js";
import { arrayToFill, isReusable } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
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

/** Reads an array into `items`, reusing the elements that are there. It grows as elements arrive, not by the claim. */
function readItems(reader: Reader, items: unknown[], element: TypeSerializer): unknown[] {
  if (isEnvelope(reader)) return readEnvelope(reader, () => readItems(reader, items, element));
  const reusable = items.length;
  let i = 0;
  for (const length = reader.beginArray(); reader.hasElement(i, length); i++) {
    try {
      items[i] = i < reusable ? element.deserializeInto(reader, items[i]) : element.deserialize(reader);
    } catch (error) {
      throw at(error, i);
    }
  }
  if (i < reusable) items.length = i;
  return items;
}

/** An array. With `id`, deltas match elements by that member and not by index. */
export function array<T>(element: Type<T>, options?: { id?: string }): TypeDefinition<T[]> {
  return define("array", (context) => {
    const serializer = context.serializerFor<unknown>(element);
    const read = (reader: Reader, target?: unknown): unknown[] =>
      readItems(reader, reader.created(arrayToFill(target)), serializer);
    return new ClosureSerializer<unknown[]>(
      {
        serialize: (writer, value) =>
          writeItems(writer, Array.isArray(value) ? value : mismatch("an array", value), serializer, value),
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "array", parts: [serializer], id: options?.id },
    );
  });
}

/** An iterable that can be filled item by item. */
export type Collection<T> = Iterable<T> & ({ add(item: T): unknown } | { push(item: T): unknown });

type Fillable = Iterable<unknown> & { add?(item: unknown): unknown; push(item: unknown): unknown; clear?(): void };

function defineCollection<T>(kind: "set" | "collection", type: new () => object, element: Type): TypeDefinition<T> {
  return define(kind, (context) => {
    const serializer = context.serializerFor(element);
    const read = (reader: Reader, target?: unknown): Fillable => {
      const canEmpty = target instanceof type && isReusable(target) && ("clear" in target || Array.isArray(target));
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
        serialize: (writer, value) =>
          writeItems(
            writer,
            value instanceof type ? Array.from(value) : mismatch(`a ${type.name}`, value),
            serializer,
            value,
          ),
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
        items[i] = (parts[i] ?? wrongLength("more")).deserializeInto(reader, items[i]);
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
