import { decodeUtf8 } from "../core/utf8.js";

const SLOT_BITS = 12;
const WORDS_PER_SLOT = 8;

// A fixed number of slots, each overwritten on a collision, so that input cannot make the cache grow.
const strings = /* @__PURE__ */ new Array<string>(1 << SLOT_BITS);
const encodings = /* @__PURE__ */ new Int32Array(WORDS_PER_SLOT << SLOT_BITS);

/**
 * Decodes the fixstr from `start`, its tag, to `end`. Keys, item names and the names in each tick's snapshot come again
 * and again; reusing their strings saves decoding, memory and, for keys, interning.
 */
export function decodeShortString(bytes: Uint8Array, view: DataView, start: number, end: number): string {
  // The last word overlaps the one before it. The first has the tag, and so the length.
  const isShort = end - start < 4;
  const first = isShort
    ? (bytes[start] << 24) | (bytes[start + ((end - start) >> 1)] << 8) | bytes[end - 1]
    : view.getInt32(start);
  const last = isShort ? 0 : view.getInt32(end - 4);
  const slot = Math.imul(Math.imul(first, 0x9e3779b1) ^ last, 0x85ebca6b) >>> (32 - SLOT_BITS);
  const base = slot * WORDS_PER_SLOT;
  if (encodings[base] === first && encodings[base + 1] === last) {
    let pos = start + 4;
    for (let i = base + 2; pos < end - 4 && encodings[i] === view.getInt32(pos); i++) pos += 4;
    if (pos >= end - 4) return strings[slot];
  }
  const text = (strings[slot] = decodeUtf8(bytes, start + 1, end));
  encodings[base] = first;
  encodings[base + 1] = last;
  for (let i = base + 2, pos = start + 4; pos < end - 4; pos += 4) encodings[i++] = view.getInt32(pos);
  return text;
}
