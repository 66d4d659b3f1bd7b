import type { OwnedBytes } from "./bytes.js";
import { mismatch } from "./errors.js";
import { decodeUtf8 } from "./utf8.js";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PADDING = 0x3d;
const INVALID = 64;

/** Standard base64 with padding. */
export function encodeBase64(bytes: Uint8Array): string {
  const letters = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let i = 0, out = 0; i < bytes.length; i += 3) {
    const group = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    for (let shift = 18; shift >= 0; shift -= 6) letters[out++] = ALPHABET.charCodeAt((group >> shift) & 63);
  }
  letters.fill(PADDING, Math.ceil((bytes.length * 4) / 3));
  return decodeUtf8(letters, 0, letters.length);
}

function sextetOf(code: number): number {
  if (code >= 97 && code <= 122) return code - 71;
  if (code >= 65 && code <= 90) return code - 65;
  if (code >= 48 && code <= 57) return code + 4;
  return code === 43 || code === 45 ? 62 : code === 47 || code === 95 ? 63 : INVALID;
}

/** Reads the standard or the URL alphabet, with or without padding and whitespace. */
export function decodeBase64(text: string): OwnedBytes {
  const letters = text.replace(/\s+/g, "").replace(/==?$/, "");
  const bytes = new Uint8Array(Math.floor((letters.length * 3) / 4));
  let allBits = letters.length % 4 === 1 ? INVALID : 0;
  for (let i = 0, out = 0, group = 0; i < letters.length; i++) {
    const sextet = sextetOf(letters.charCodeAt(i));
    allBits |= sextet;
    group = (group << 6) | sextet;
    if (i & 3) bytes[out++] = group >> (6 - 2 * (i & 3));
  }
  return allBits & INVALID ? mismatch("base64", text) : bytes;
}
