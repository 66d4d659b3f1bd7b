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

const fround = Math.fround;

/** The powers of ten that a float64 holds exactly, as far as they are needed. */
export const POWERS_OF_TEN: number[] = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];

/**
 * How many decimals tell a positive float32 from its neighbours, or -1 if it is too small or large for this arithmetic.
 * Both terms of the division are exact, so it rounds as parsing the text will.
 */
export function decimalsOfFloat32(magnitude: number): number {
  if (!(magnitude >= 1e-5 && magnitude < 1e6)) return -1;
  let decimals = magnitude < 1 ? 6 : magnitude < 1000 ? 3 : 0;
  let scale = POWERS_OF_TEN[decimals];
  for (; magnitude * scale < 1e5 || fround(((magnitude * scale + 0.5) | 0) / scale) !== magnitude; scale *= 10)
    decimals++;
  return decimals;
}

/** The number with the fewest digits that rounds to this float32. */
export function shortestFloat32(value: number): number {
  const magnitude = value < 0 ? -value : value;
  const scale = POWERS_OF_TEN[decimalsOfFloat32(magnitude)];
  if (scale) return ((magnitude * scale + 0.5) | 0) / (value < 0 ? -scale : scale);
  // Every decimal of up to six digits has a float32 of its own, except among the subnormals.
  for (let digits = Math.abs(value) < 1e-37 ? 1 : 6; value && digits < 10; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}
