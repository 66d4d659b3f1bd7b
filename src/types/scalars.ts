import { mismatch, outOfRange } from "../core/errors.js";
import { toBigInt } from "../core/numbers.js";
import type { Reader } from "../core/reader.js";
import type { TypeDefinition } from "../core/type.js";
import { defineLeaf } from "./define.js";

/** `true` or `false`. */
export const boolean: TypeDefinition<boolean> = /* @__PURE__ */ defineLeaf<boolean>(
  "boolean",
  {
    serialize: (writer, value) => writer.writeBoolean(typeof value === "boolean" ? value : mismatch("boolean", value)),
    deserialize: (reader) => reader.readBoolean(),
  },
  { kind: "boolean" },
);

/** Any text. Half of a surrogate pair is written as U+FFFD. */
export const string: TypeDefinition<string> = /* @__PURE__ */ defineLeaf<string>(
  "string",
  {
    serialize: (writer, value) => writer.writeString(typeof value === "string" ? value : mismatch("string", value)),
    deserialize: (reader) => reader.readString(),
  },
  { kind: "string" },
);

function checkChar(value: unknown): string {
  if (typeof value !== "string") mismatch("char", value);
  return value.length === 1 ? value : outOfRange("char (one UTF-16 code unit)", value);
}

/** A string of one UTF-16 code unit, like C#'s `char`. */
export const char: TypeDefinition<string> = /* @__PURE__ */ defineLeaf<string>("char", {
  serialize: (writer, value) => writer.writeString(checkChar(value)),
  deserialize: (reader) => checkChar(reader.readString("char")),
});

/** The value, if it is a whole number from `min` to `max`. */
export function checkInteger(value: unknown, name: string, min: number, max: number): number {
  if (typeof value !== "number" || Math.floor(value) !== value) mismatch(name, value);
  return value >= min && value <= max ? value + 0 : outOfRange(name, value);
}

/** Reads a whole number from `min` to `max`; a float with no fraction counts. */
export function readInteger(reader: Reader, name: string, min: number, max: number): number {
  const value = reader.readNumeric(name);
  return typeof value === "bigint" ? outOfRange(name, value) : checkInteger(value, name, min, max);
}

function integer(name: string, min: number, max: number): TypeDefinition<number> {
  const unsigned = name === "uint32";
  return defineLeaf<number>(
    name,
    {
      serialize: (writer, value) => writer.writeInteger(checkInteger(value, name, min, max), unsigned),
      deserialize: (reader) => readInteger(reader, name, min, max),
    },
    { kind: "integer", min, max },
  );
}

/** An integer from -128 to 127. */
export const int8: TypeDefinition<number> = /* @__PURE__ */ integer("int8", -0x80, 0x7f);
/** An integer from 0 to 255. */
export const uint8: TypeDefinition<number> = /* @__PURE__ */ integer("uint8", 0, 0xff);
/** An integer from -32,768 to 32,767. */
export const int16: TypeDefinition<number> = /* @__PURE__ */ integer("int16", -0x8000, 0x7fff);
/** An integer from 0 to 65,535. */
export const uint16: TypeDefinition<number> = /* @__PURE__ */ integer("uint16", 0, 0xffff);
/** An integer from -2^31 to 2^31 - 1. */
export const int32: TypeDefinition<number> = /* @__PURE__ */ integer("int32", -0x80000000, 0x7fffffff);
/** An integer from 0 to 2^32 - 1. */
export const uint32: TypeDefinition<number> = /* @__PURE__ */ integer("uint32", 0, 0xffffffff);
/** An integer within ±(2^53 - 1), as a number. */
export const safeInt: TypeDefinition<number> = /* @__PURE__ */ integer("safeInt", -0x1fffffffffffff, 0x1fffffffffffff);

/** Reads an integer of any size. A float is taken only where it cannot have been rounded. */
export function readWholeNumber(reader: Reader, name: string): number | bigint {
  const text = reader.readNumberText(name);
  const [, digits] = /^(-?\d{1,20})(?:\.0*)?$/.exec(text) ?? [];
  if (digits && !Number.isSafeInteger(+digits)) return toBigInt(digits);
  return checkInteger(+text, name, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
}

function integer64(name: string, unsigned: boolean): TypeDefinition<bigint> {
  const check = (value: bigint): bigint =>
    (unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value)) === value ? value : outOfRange(name, value);
  return defineLeaf<bigint>(name, {
    serialize: (writer, value) =>
      writer.writeInteger(typeof value === "bigint" ? check(value) : mismatch(`${name} (a bigint)`, value), unsigned),
    deserialize: (reader) => check(toBigInt(readWholeNumber(reader, name))),
  });
}

/** A bigint from -2^63 to 2^63 - 1. In JSON it is a string beyond ±2^53. */
export const int64: TypeDefinition<bigint> = /* @__PURE__ */ integer64("int64", false);
/** A bigint from 0 to 2^64 - 1. In JSON it is a string beyond 2^53. */
export const uint64: TypeDefinition<bigint> = /* @__PURE__ */ integer64("uint64", true);

/** The value, if it is a number. */
export function checkNumber(value: unknown): number {
  return typeof value === "number" ? value : mismatch("a number", value);
}

function readNumber(reader: Reader): number {
  return reader.readNumber();
}

/** Any number, exactly, in its smallest form: an integer, a float32 or a float64. */
export const number: TypeDefinition<number> = /* @__PURE__ */ defineLeaf<number>(
  "number",
  { serialize: (writer, value) => writer.writeNumber(checkNumber(value)), deserialize: readNumber },
  { kind: "number" },
);

/** Any number, exactly, always as a float64. */
export const float64: TypeDefinition<number> = /* @__PURE__ */ defineLeaf<number>(
  "float64",
  { serialize: (writer, value) => writer.writeFloat64(checkNumber(value)), deserialize: readNumber },
  { kind: "float64" },
);

/** The default component of the math classes: exact, and always a float. */
export const exactFloat: TypeDefinition<number> = /* @__PURE__ */ defineLeaf<number>(
  "float",
  { serialize: (writer, value) => writer.writeFloat(checkNumber(value)), deserialize: readNumber },
  { kind: "float" },
);

function roundToFloat32(value: number | bigint): number {
  const rounded = Math.fround(Number(value));
  return isFinite(rounded) || (typeof value === "number" && !isFinite(value)) ? rounded : outOfRange("float32", value);
}

/** A number, rounded to float32 in every format. */
export const float32: TypeDefinition<number> = /* @__PURE__ */ defineLeaf<number>(
  "float32",
  {
    serialize: (writer, value) => writer.writeFloat32(roundToFloat32(checkNumber(value))),
    deserialize: (reader) => roundToFloat32(reader.readNumeric("float32")),
  },
  { kind: "float32" },
);
