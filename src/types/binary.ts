import { type BinaryInput, builtInName, fillTypedArray, toBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { readUnwrapped } from "../core/envelope.js";
import { mismatch } from "../core/errors.js";
import { reportSubclass } from "../core/losses.js";
import type { Reader } from "../core/reader.js";
import { ClosureSerializer } from "../core/type-serializer.js";
import type { Class, Type, TypeDefinition } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { array } from "./collections.js";
import { defineLeaf } from "./define.js";
import { float32, float64, int16, int32, int64, int8, uint16, uint32, uint64, uint8 } from "./scalars.js";

const BYTE_LIST = /* @__PURE__ */ array(uint8);

function readBytes(reader: Reader): Uint8Array {
  return reader.peek() === "array" ? new Uint8Array(reader.read(BYTE_LIST)) : reader.readBytes();
}

/** The target with the value's content if it has room for just that, else the value. */
function filled<T>(target: unknown, value: T): T {
  return (fillTypedArray(target, value) as T) ?? value;
}

/** Refuses a value that is not of this built-in class, and reports one of a subclass. A `Buffer` is only its bytes. */
function checkClass(writer: Writer, value: object, name: string, expected = name): void {
  if (builtInName(value) !== name) mismatch(expected, value);
  if (value.constructor.name !== name && !("readUInt8" in value)) reportSubclass(writer, value, "t.convert");
}

/** A `Uint8Array`: bin in MessagePack, base64 in JSON. */
export const bytes: TypeDefinition<Uint8Array> = /* @__PURE__ */ defineLeaf<Uint8Array>("bytes", {
  serialize(writer, value) {
    checkClass(writer, value, "Uint8Array", "a Uint8Array");
    writer.writeBytes(value);
  },
  deserialize: (reader) => readUnwrapped(reader, readBytes),
  deserializeInto: (reader, target) => filled(target, readUnwrapped(reader, readBytes)),
});

type TypedArrayClass = Class & (new (items: ArrayLike<unknown>) => ArrayLike<unknown>);

/** The element type of each typed array that travels as an array of numbers, as C#'s arrays do. */
const ELEMENTS: Record<string, Type | undefined> = {
  Int8Array: int8,
  Int16Array: int16,
  Uint16Array: uint16,
  Int32Array: int32,
  Uint32Array: uint32,
  Float32Array: float32,
  Float64Array: float64,
  BigInt64Array: int64,
  BigUint64Array: uint64,
};

/** `ArrayBuffer` and the typed array classes that this runtime has. */
export function binaryClasses(): Class[] {
  const classes: Class[] = [
    ArrayBuffer,
    Uint8Array,
    Uint8ClampedArray,
    Int8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    Float32Array,
    Float64Array,
  ];
  return typeof BigInt64Array === "function" ? classes.concat(BigInt64Array, BigUint64Array) : classes;
}

/** The type of one of the {@link binaryClasses}. */
export function binaryType(type: Class, context: SerializationContext): Type {
  const { name } = type;
  if (name === "Uint8Array") return bytes;
  const element = ELEMENTS[name];
  const wire = context.serializerFor<unknown>(element ? array(element) : bytes);
  /** Many a `$ref` may lead to one list, and a copy for each would multiply the memory. */
  const madeFrom = new WeakMap<object, unknown>();
  const read = (reader: Reader, target?: unknown): unknown => {
    const items = wire.deserialize(reader) as Uint8Array;
    if (reader.references && name !== "ArrayBuffer") {
      if (!madeFrom.has(items)) madeFrom.set(items, filled(target, new (type as TypedArrayClass)(items)));
      return madeFrom.get(items);
    }
    if (name !== "ArrayBuffer") return filled(target, new (type as TypedArrayClass)(items));
    return builtInName(target) === name && fillTypedArray(toBytes(target as BinaryInput), items)
      ? target
      : items.buffer;
  };
  return new ClosureSerializer<unknown>(
    {
      serialize(writer, value) {
        checkClass(writer, value as object, name);
        wire.serialize(writer, element ? Array.from(value as ArrayLike<unknown>) : toBytes(value as BinaryInput));
      },
      deserialize: read,
      deserializeInto: read,
    },
    { kind: "leaf", name, list: element && { serializer: wire, type: type as TypedArrayClass } },
  );
}
