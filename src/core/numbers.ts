import { quote } from "./describe.js";
import { fail } from "./errors.js";

/** 2^53: an integer beyond it, in either direction, is a bigint. */
export const MAX_EXACT = 9007199254740992;

/** 2^32. */
export const WORD_RANGE = 4294967296;

/** Parsing a bigint takes quadratic time in some engines, so input cannot ask for a longer one. */
const MAX_INTEGER_DIGITS = 4096;

/** Refuses the text of an integer that is too long to be read. */
export function checkDigitCount(text: string): void {
  if (text.length > MAX_INTEGER_DIGITS) fail("limit", `An integer has more than ${MAX_INTEGER_DIGITS} digits`);
}

/** `BigInt(value)`, with a clear error in a runtime that has none. */
export function toBigInt(value: number | string | bigint): bigint {
  if (typeof BigInt !== "function")
    fail("unsupported", "A 64-bit or decimal value needs BigInt, which this runtime lacks");
  return BigInt(value);
}

/** The integer as a number where that is exact, else unchanged. */
export function narrowInteger(value: number | bigint): number | bigint {
  return value >= -MAX_EXACT && value <= MAX_EXACT ? Number(value) : value;
}

/** The number that the text spells, an integer beyond ±2^53 as a bigint, or `undefined` if it spells none. */
export function parseNumeric(text: string): number | bigint | undefined {
  if (/^[+-]?(\d+|0x[\da-f]+)$/i.test(text)) {
    checkDigitCount(text);
    const digits = text.replace(/^[+-]/, "");
    const magnitude = Number(digits) < MAX_EXACT ? Number(digits) : narrowInteger(toBigInt(digits));
    return text[0] === "-" ? -magnitude : magnitude;
  }
  if (/^(NaN|[+-]?Infinity)$/.test(text)) return Number(text);
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) return undefined;
  const value = Number(text);
  return isFinite(value) ? value : fail("out-of-range", `${quote(text)} is too large for a float64`);
}

/** Text that reads back as the same number: -0 keeps its sign, and a large one is not mistaken for a bigint. */
export function formatNumber(value: number): string {
  return Math.abs(value) > MAX_EXACT ? value.toExponential() : Object.is(value, -0) ? "-0" : String(value);
}

/** The number with the fewest digits that rounds to this float32. */
export function shortestFloat32(value: number): number {
  // Every decimal of up to six digits has a float32 of its own, except among the subnormals.
  for (let digits = Math.abs(value) < 1e-37 ? 1 : 6; value && digits < 10; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}
