import { decimalsOfFloat32, formatNumber, POWERS_OF_TEN, shortestFloat32 } from "../core/numbers.js";
import { BACKSLASH, MINUS, POINT, QUOTE, SPACE, ZERO } from "./characters.js";

// Each `put` writes at an offset that has room, and returns the end offset. The writer and generated code share them.

/** The most that a number takes. */
export const MAX_NUMBER_SIZE = 28;

/** The most that `putSimpleString` takes. */
export const MAX_SIMPLE_STRING_SIZE = 66;

/** Writes text that is known to be ASCII. */
function putAscii(bytes: Uint8Array, pos: number, text: string): number {
  for (let i = 0; i < text.length; i++) bytes[pos++] = text.charCodeAt(i);
  return pos;
}

// For the reason given in core/utf8.ts.
const charCodeAt = String.prototype.charCodeAt;

/** Writes a string in quotes if it is short, ASCII and has nothing to escape. Returns 0 for any other. */
export function putSimpleString(bytes: Uint8Array, pos: number, text: string): number {
  const { length } = text;
  if (length > MAX_SIMPLE_STRING_SIZE - 2) return 0;
  bytes[pos++] = QUOTE;
  for (let i = 0; i < length; i++) {
    const code = charCodeAt.call(text, i);
    if (code < SPACE || code > 127 || code === QUOTE || code === BACKSLASH) return 0;
    bytes[pos++] = code;
  }
  bytes[pos] = QUOTE;
  return pos + 1;
}

/** Writes `digits / 10^decimals`, for `digits` from 0 to 2^31 - 1. */
function putDecimal(bytes: Uint8Array, pos: number, digits: number, decimals: number): number {
  let count = decimals + 1;
  while (digits >= POWERS_OF_TEN[count]) count++;
  const end = pos + count + (decimals ? 1 : 0);
  for (let i = end - 1, point = decimals ? i - decimals : -1; i >= pos; i--) {
    if (i === point) bytes[i--] = POINT;
    const rest = (digits / 10) | 0;
    bytes[i] = ZERO + digits - rest * 10;
    digits = rest;
  }
  return end;
}

/** Writes a finite number with the fewest digits that read back as it. */
export function putNumber(bytes: Uint8Array, pos: number, value: number): number {
  const magnitude = Math.abs(value) | 0;
  if (magnitude !== Math.abs(value) || magnitude < 0 || Object.is(value, -0))
    return putAscii(bytes, pos, formatNumber(value));
  if (value < 0) bytes[pos++] = MINUS;
  return putDecimal(bytes, pos, magnitude, 0);
}

/** Writes a finite float32 with the fewest digits that read back as it. */
export function putFloat32(bytes: Uint8Array, pos: number, value: number): number {
  const magnitude = Math.abs(value);
  let decimals = decimalsOfFloat32(magnitude);
  if (decimals < 0) return putNumber(bytes, pos, shortestFloat32(value));
  let digits = Math.floor(magnitude * POWERS_OF_TEN[decimals] + 0.5) | 0;
  for (; decimals && digits % 10 === 0; decimals--) digits = (digits / 10) | 0;
  if (value < 0) bytes[pos++] = MINUS;
  return putDecimal(bytes, pos, digits, decimals);
}
