import { type Result, resultOf } from "../api/calls.js";
import { baseContext, SerializationContext } from "../api/context.js";
import { failOnTag } from "../contracts/class-source.js";
import { classesNamed, derivesFrom, wireNameOf } from "../contracts/contract.js";
import { at, mismatch } from "../core/errors.js";
import { reportLoss } from "../core/losses.js";
import type { SerializationOptions } from "../core/options.js";
import { isDate, isMap, isObject, isPlainObject } from "../core/properties.js";
import type { Shape } from "../core/shape.js";
import { ClosureSerializer, type SerializerFunctions, TypeSerializer } from "../core/type-serializer.js";
import { type Class, type Exactly, type Type, TypeDefinition, type Untyped } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { any } from "../types/any.js";
import { exactFloat, float32 } from "../types/scalars.js";
import { MsgPackExtension } from "../values/extension.js";

/** The options that a C# library leaves open. */
export type DotNetOptions = Pick<
  SerializationOptions,
  "context" | "assembly" | "naming" | "enums" | "unknownMembers" | "limits" | "losses"
>;

/** Writes and reads what one C# library does. */
export interface DotNetSerializer<In, Out> {
  /** Writes a value. */
  serialize<T = Untyped>(value: Exactly<T>, type?: Type<T>): Out;
  /** Reads a value. */
  deserialize<T = Untyped>(input: In, type?: Type<T>): T;
  /** Returns the error instead of throwing it. */
  tryDeserialize<T = Untyped>(input: In, type?: Type<T>): Result<T>;
}

/** Gives a library's own serializer for a type in place of the built-in one, or that one. */
export type Adapt = (builtIn: TypeSerializer, context: SerializationContext) => TypeSerializer;

/** A context of its own that knows what the caller's does, and in which each built-in serializer is adapted. */
export function dialectContext(options: SerializationOptions, adapt: Adapt): SerializationContext {
  const base = baseContext(options);
  const { naming, assembly, unknownMembers, limits, losses } = base.options;
  const context = new SerializationContext({ naming, assembly, unknownMembers, limits, losses, enums: "number" });
  context.configure({ ...options, typeInformation: "never", references: "copy" });
  const { mathRecipes, names, extensions, builtIns } = base.registry;
  Object.assign(context.registry, { mathRecipes, names, extensions: extensions.slice() });
  return context.registerFactory((type) => {
    const registered = base.registered(type);
    if (registered && registered !== type) return registered;
    // Unity's math classes have only float32.
    if (type === exactFloat) return context.serializerFor(float32);
    const builtIn = type instanceof TypeDefinition ? type.resolve(context) : builtIns.forClass(type as Class, context);
    return builtIn instanceof TypeSerializer
      ? builtIn.shape
        ? adapt(builtIn, context)
        : builtIn
      : context.serializerFor(builtIn);
  });
}

/** A serializer of the same shape, with some functions replaced. */
export function replacing<T>(builtIn: TypeSerializer, functions: Partial<SerializerFunctions<T>>): TypeSerializer {
  const { serialize = builtIn.serialize.bind(builtIn), deserialize = builtIn.deserialize.bind(builtIn) as () => T } =
    functions;
  return new ClosureSerializer<T>({ serialize, deserialize }, builtIn.shape);
}

/** Writes a `Map` or a record as an object, whatever its keys are. */
export function dictionaryWriter(
  builtIn: TypeSerializer,
  writeKey: (writer: Writer, key: unknown) => void,
): (writer: Writer, value: unknown) => void {
  const { kind, parts = [] } = builtIn.shape as Shape;
  return (writer, value) => {
    if (!(kind === "map" ? isMap(value) : isPlainObject(value))) return builtIn.serialize(writer, value);
    writeEntries(writer, value as object, writeKey, parts[1]);
  };
}

/** Writes the entries of a `Map` or a plain object. */
export function writeEntries(
  writer: Writer,
  container: object,
  writeKey: (writer: Writer, key: unknown) => void,
  values: TypeSerializer,
): void {
  const entries = isMap(container)
    ? Array.from(container)
    : Object.entries(container).filter(([, item]) => item !== undefined || values.shape?.kind !== "any");
  writer.beginObject(entries.length);
  entries.forEach(([key, item], i) => {
    try {
      writeKey(writer, key);
      values.serialize(writer, item);
    } catch (error) {
      throw at(error, typeof key === "string" ? key : i, container);
    }
  });
  writer.endObject();
}

/** Writes a value of `t.any` without the envelopes that C# does not know. `writeNamed` takes a named contract's instance. */
export function writeLoosely(
  writer: Writer,
  value: unknown,
  writeKey: (writer: Writer, key: unknown) => void,
  writeNamed: (type: Class) => void,
): void {
  const { context } = writer;
  const items = context.serializerFor(any);
  if (value === null || value === undefined) writer.writeNull();
  else if (typeof value === "bigint") writer.writeInteger(value);
  else if (typeof value === "number") writer.writeNumber(value);
  else if (typeof value === "string") writer.writeString(value);
  else if (typeof value === "boolean") writer.writeBoolean(value);
  else if (!isObject(value)) mismatch("a value that can be stored", value, "unsupported");
  else if (Array.isArray(value)) writer.writeArray(value, (item) => items.serialize(writer, item));
  else if (isPlainObject(value) || isMap(value)) writeEntries(writer, value, writeKey, items);
  else if (wireNameOf(value.constructor) !== undefined) writeNamed(value.constructor);
  else {
    const comesBack =
      !writer.isText && (isDate(value) || value instanceof Uint8Array || value instanceof MsgPackExtension);
    if (!comesBack && writer.root !== items)
      reportLoss(writer, value, `A ${value.constructor.name} will read back as plain data; declare its type here`);
    context.serializerFor(value.constructor).serialize(writer, value);
  }
}

/** The named contract that a .NET type name stands for, if it is or derives from `declared`. */
export function contractNamed(name: string, declared: Class = Object): Class {
  return (
    classesNamed(name).find((type) => derivesFrom(type, declared)) ??
    failOnTag(name, declared === Object ? "a named contract" : declared.name)
  );
}

/** The three calls, from the two that differ. */
export function callsOf<In, Out>(
  write: (value: unknown, type: Type) => Out,
  read: (input: In, type: Type) => Untyped,
): DotNetSerializer<In, Out> {
  return {
    serialize: (value, type) => write(value, type ?? any),
    deserialize: (input, type) => read(input, type ?? any),
    tryDeserialize: (input, type) => resultOf(() => read(input, type ?? any)),
  };
}
