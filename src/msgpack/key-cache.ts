import { decodeUtf8 } from "../core/utf8.js";

const SLOTS = 4096;

/** A fixed number of slots, each overwritten on a collision, so that input cannot make it grow. */
let keys: string[] | undefined;

/** Decodes a short key. The same few names come again and again, and a string that is reused is already interned. */
export function decodeKey(bytes: Uint8Array, start: number, length: number): string {
  keys ??= Array.from({ length: SLOTS }, () => "");
  if (!length) return "";
  const last = start + length - 1;
  const slot =
    (((bytes[start] * 31 + bytes[(start + last) >> 1]) * 31 + bytes[last]) * 31 +
      length +
      (bytes[last - (length >> 2)] << 7)) &
    (SLOTS - 1);
  const known = keys[slot];
  if (known.length === length) {
    let i = 0;
    while (i < length && known.charCodeAt(i) === bytes[start + i]) i++;
    if (i === length) return known;
  }
  const key = decodeUtf8(bytes, start, start + length);
  // Only in ASCII are code units and bytes the same thing.
  if (key.length === length) keys[slot] = key;
  return key;
}
