import { isEnvelope, readEnvelope, writeEnvelope } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { Key } from "../core/key.js";
import { isObject, isPlainObject } from "../core/properties.js";
import type { Mark, Reader } from "../core/reader.js";
import type { Shape } from "../core/shape.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";
import { ID_KEY } from "./model.js";

const REF_KEY = /* @__PURE__ */ new Key("$ref");
const TRACKED_KINDS = /^(object|union|any|array|set|collection|tuple|map|record)$/;

/** One appearance of a shared object: it was written or read with this serializer. */
interface Appearance {
  readonly serializer: TypeSerializer;
  readonly value: unknown;
  readonly id: unknown;
}

function isSameShape(a: TypeSerializer, b: TypeSerializer): boolean {
  const [first, second] = [a, b].map(
    (serializer) => (serializer.shape?.kind === "lazy" ? serializer.shape.target() : serializer).shape,
  );
  if (a === b || (first && first === second)) return true;
  if (first?.kind === "object" && second?.kind === "object")
    return first.plan.class === second.plan.class && first.plan.class !== Object;
  return (
    first?.kind === second?.kind &&
    !!first?.parts?.every((part, i) => second?.parts?.[i] && isSameShape(part, second.parts[i]))
  );
}

/** Whether an object that appeared before may stand where `serializer` is declared. If not, it is copied. */
function fits({ serializer: earlier, value }: Appearance, serializer: TypeSerializer): boolean {
  const { shape } = serializer;
  if (earlier === serializer || shape?.kind === "any") return true;
  if (shape?.kind === "object" && shape.plan.class !== Object) return value instanceof shape.plan.class;
  if (shape?.kind !== "union") return isSameShape(earlier, serializer);
  return shape.variants
    .all()
    .some(
      ([, { shape: variant }]) =>
        variant?.kind === "object" && variant.plan.class !== Object && value instanceof variant.plan.class,
    );
}

class WrittenObjects {
  readonly byValue = new Map<object, Appearance[]>();
  count = 0;
  /** The id of the object about to be written, which puts it among its own members. */
  offered: number | undefined = undefined;

  takeId(): number | undefined {
    const id = this.offered;
    this.offered = undefined;
    return id;
  }
}

class ReadObjects {
  readonly byId = new Map<unknown, Appearance[]>();
  readonly filled = new Set<object>();
  /** Takes the container that is created next. */
  waiting: ((value: object) => void) | undefined = undefined;
  private definitions: Map<string, Mark> | undefined = undefined;

  constructor(private readonly root: Mark) {}

  adopt(value: object): void {
    const { waiting } = this;
    this.waiting = undefined;
    waiting?.(value);
  }

  /** Where an id is defined: in a member that was skipped, or further on. The input is searched once for all. */
  definitionOf(reader: Reader, id: string): Mark {
    if (!this.definitions) {
      const definitions = (this.definitions = new Map());
      const search = (): void => {
        const start = reader.mark();
        const kind = reader.peek();
        if (kind === "array") reader.readArray(search);
        else if (kind !== "object") reader.skip();
        else
          reader.readObject((key) =>
            key === ID_KEY.text && /^(string|number)$/.test(reader.peek())
              ? definitions.set(reader.readName(), start)
              : search(),
          );
      };
      reader.rewind(this.root);
      search();
    }
    return this.definitions.get(id) ?? mismatch("the $id of an object in the input", id);
  }
}

/** Under `references: "preserve"`, stands in front of each serializer of things that can be shared. */
class ReferenceSerializer extends TypeSerializer<unknown> {
  /** @internal */
  declare readonly shape: Shape;

  constructor(
    readonly inner: TypeSerializer,
    shape: Shape,
  ) {
    super();
    this.shape = shape;
  }

  serialize(writer: Writer, value: unknown): void {
    const { inner } = this;
    const { kind } = this.shape;
    if (!isObject(value) || (kind === "any" && isValueLike(value))) return inner.serialize(writer, value);
    const written = (writer.references ??= new WrittenObjects()) as WrittenObjects;
    const appearances = written.byValue.get(value) ?? [];
    const earlier = appearances.find((appearance) => fits(appearance, this));
    if (earlier) {
      writer.beginObject(1);
      writer.writeMember(REF_KEY.text, earlier.id);
      return writer.endObject();
    }
    const id = ++written.count;
    written.byValue.set(value, appearances.concat({ serializer: this, value, id }));
    if (kind !== "object" && kind !== "union")
      return writeEnvelope(writer, ID_KEY, id, () => inner.serialize(writer, value));
    written.offered = id;
    inner.serialize(writer, value);
  }

  deserialize(reader: Reader): unknown {
    return this.deserializeInto(reader, undefined);
  }

  override deserializeInto(reader: Reader, target: unknown): unknown {
    const objects = referencesOf(reader);
    const start = reader.mark();
    const [label, name] = readLabel(reader);
    if (label !== REF_KEY.text) reader.rewind(start);
    const id = name ?? reader.identity();
    const earlier = objects.byId.get(id)?.find((appearance) => fits(appearance, this));
    if (earlier && label !== REF_KEY.text) reader.skip();
    if (earlier) return earlier.value;
    if (label !== REF_KEY.text) return this.define(reader, objects, id, target);

    const { depth } = reader;
    const resume = reader.mark();
    reader.rewind(objects.definitionOf(reader, name as string));
    // A chain of references that lead ahead nests as real containers do, and is limited like them.
    reader.depth = depth + 1;
    const value = this.define(reader, objects, id, undefined);
    reader.rewind(resume);
    return value;
  }

  private define(reader: Reader, objects: ReadObjects, id: unknown, target: unknown): unknown {
    const outer = objects.waiting;
    const remember = (value: unknown): void => {
      if (id !== undefined) objects.byId.set(id, (objects.byId.get(id) ?? []).concat({ serializer: this, value, id }));
    };
    // One object cannot be filled as two, so a target that has been used is replaced.
    const reusable = isObject(target) && !objects.filled.has(target) && objects.filled.add(target) ? target : undefined;
    const read = (): unknown => this.inner.deserializeInto(reader, reusable);
    const isWrapped = typeof id === "string" && isEnvelope(reader, ID_KEY);
    objects.waiting = remember;
    const value = isWrapped ? readEnvelope(reader, read) : read();
    // Whatever it is: reading a long string again for each reference to it would multiply the memory.
    if (objects.waiting === remember) remember(value);
    objects.waiting = outer;
    if (typeof id === "string" && !isWrapped && isPlainObject(value)) delete value[ID_KEY.text];
    return value;
  }
}

function referencesOf(reader: Reader): ReadObjects {
  return (reader.references ??= new ReadObjects(reader.mark())) as ReadObjects;
}

/** Reads an object's first member if it is `$id` or `$ref`, and after `$ref` the end of the object too. */
function readLabel(reader: Reader): [label?: string, id?: string] {
  if (reader.peek() !== "object") return [];
  const count = reader.beginObject();
  const label = reader.hasMember(0, count) && reader.peek() === "string" && reader.readKey();
  if ((label !== ID_KEY.text && label !== REF_KEY.text) || !/^(string|number)$/.test(reader.peek())) return [];
  const id = reader.readName();
  if (label === REF_KEY.text && reader.hasMember(1, count))
    fail("syntax", "An object with $ref can have no other member");
  return [label, id];
}

/** Dates, bytes and the immutable value classes are copied wherever they are declared, so `t.any` copies them too. */
function isValueLike(value: object): boolean {
  return value instanceof Date || ArrayBuffer.isView(value) || (Object.isFrozen(value) && "equals" in value);
}

/** The serializer, tracking shared objects if it writes any. */
export function withReferences(serializer: TypeSerializer): TypeSerializer {
  const { shape } = serializer;
  return shape && TRACKED_KINDS.test(shape.kind) ? new ReferenceSerializer(serializer, shape) : serializer;
}

/** The serializer itself, for a caller whose value is being tracked already. */
export function withoutReferences(serializer: TypeSerializer): TypeSerializer {
  return serializer instanceof ReferenceSerializer ? serializer.inner : serializer;
}
