import type { SerializationContext } from "../core/context.js";
import { finishError } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { isObject, isPlainObject } from "../core/properties.js";
import type { Exactly, Type, Untyped } from "../core/type.js";
import { PlainReader } from "../plain/reader.js";
import { PlainWriter } from "../plain/writer.js";
import { any } from "../types/any.js";
import { checkTarget } from "./codec.js";
import { baseContext } from "./context.js";
import { fillTarget } from "./runner.js";

/** The context for a call's options. */
export function plainContext(options?: SerializationOptions): SerializationContext {
  return baseContext(options).derive(options);
}

/** What the writer builds for the value. */
export function writePlain(writer: PlainWriter, value: unknown, type: Type): unknown {
  try {
    writer.write(value, type);
  } catch (error) {
    throw finishError(error);
  }
  return writer.result;
}

/** What the reader's data gives as the type. */
export function readPlain(reader: PlainReader, type: Type, target?: object): Untyped {
  try {
    return target ? fillTarget(reader, reader.context.serializerFor(type), target) : reader.read(type);
  } catch (error) {
    throw finishError(error);
  }
}

/** The value as the plain data that `JSON.parse` would give for its JSON. */
export function toPlain<T = Untyped>(value: Exactly<T>, type?: Type<T>, options?: SerializationOptions): Untyped {
  return writePlain(new PlainWriter(plainContext(options)), value, type ?? any);
}

/** Builds a value of the type from plain data. */
export function fromPlain<T = Untyped>(data: unknown, type?: Type<T>, options?: SerializationOptions): T {
  return readPlain(new PlainReader(plainContext(options), data), type ?? any);
}

/** An instance is copied as its own class, whether or not that has a wire name. */
function typeOf(value: unknown): Type {
  const isInstance = isObject(value) && !isPlainObject(value) && !ArrayBuffer.isView(value);
  return isInstance ? Object.getPrototypeOf(value).constructor : any;
}

function throughPlain(context: SerializationContext, value: unknown, type: Type): PlainReader {
  return new PlainReader(context, writePlain(new PlainWriter(context, false), value, type), false);
}

function copy(value: unknown, type: Type = typeOf(value), options?: SerializationOptions, target?: object): Untyped {
  // A copy never leaves the program, so whatever would lose something on the wire is set aside.
  const context = plainContext(options).derive({
    typeInformation: "auto",
    dialect: "standard",
    layout: "map",
    dateFormat: "iso",
    unknownMembers: "keep",
  });
  const reader = throughPlain(context, value, type);
  reader.isReplacing = true;
  return readPlain(reader, type, target);
}

/** A deep copy of all that would be stored. */
export function clone<T>(value: T, type?: Type<T>, options?: SerializationOptions): T {
  return copy(value, type, options);
}

/** Makes `target` a deep copy of `source`, reusing its nested objects, vectors and lists. */
export function cloneInto<T>(target: T, source: T, type?: Type<T>, options?: SerializationOptions): T {
  return copy(source, type, options, checkTarget(target));
}

/** Writes any value and reads it back as another type. The value's own class does not have to fit. */
export function reparse<T>(value: unknown, type: Type<T>, options?: SerializationOptions): T {
  const context = plainContext(options);
  const own = typeOf(value);
  const isDeclared = typeof type === "function" && value instanceof type;
  return readPlain(throughPlain(context, value, isDeclared ? type : own), type);
}
