import { SerializationError } from "../../src/index.js";

const TELLING_BYTES = [
  0,
  1,
  0x7f,
  0x80,
  0x81,
  0x90,
  0x91,
  0xa0,
  0xc0,
  0xc1,
  0xc7,
  0xca,
  0xcb,
  0xcf,
  0xd3,
  0xd4,
  0xd8,
  0xdb,
  0xdd,
  0xdf,
  0xff,
  ...Buffer.from('{}[]",:\\-.e0 /'),
];
const TELLING_WORDS = [
  "_type",
  "$value",
  "$id",
  "$ref",
  "$fields",
  "__proto__",
  "$Map",
  "$bigint",
  "$object",
  "Weapon",
];

/** A copy with a few random changes. `below(n)` gives a whole number under n. */
export function mutate(input: Uint8Array, below: (limit: number) => number): Uint8Array {
  const bytes = Array.from(input);
  for (let changes = 1 + below(3); changes > 0; changes--) {
    const at = below(bytes.length + 1);
    const from = below(bytes.length + 1);
    const word = Buffer.from(TELLING_WORDS[below(TELLING_WORDS.length)]);
    [
      () => (bytes[at] ^= 1 << below(8)),
      () => (bytes[at] = below(256)),
      () => (bytes[at] = TELLING_BYTES[below(TELLING_BYTES.length)]),
      () => bytes.splice(at, 0, TELLING_BYTES[below(TELLING_BYTES.length)]),
      () => bytes.splice(at, 1 + below(8)),
      () => bytes.splice(at, 0, ...bytes.slice(from, from + below(24))),
      () => bytes.splice(at, below(8), ...(below(2) ? [0xa0 + word.length, ...word] : [0x22, ...word, 0x22])),
    ][below(7)]();
  }
  return Uint8Array.from(bytes);
}

/** The value, or all that tells the error from another. Any other kind of error is a fault, and is thrown. */
export function outcome(call) {
  try {
    return { value: call() };
  } catch (error) {
    // twinpack wraps whatever a serializer throws, which must not hide a fault of its own.
    if (!(error instanceof SerializationError) || error.cause) throw error;
    return { code: error.code, message: error.message };
  }
}
