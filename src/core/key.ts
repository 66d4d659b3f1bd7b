import { utf8Bytes } from "./utf8.js";

/** A member name that is known ahead of time, so that a format encodes it once and matches it without decoding. */
export class Key {
  readonly utf8: Uint8Array;
  /** Whether the name is the same inside JSON quotes: printable ASCII with nothing to escape. */
  readonly isSimple: boolean;
  /** A binary format's own encoding, as 32-bit words. Empty until that format first meets the key. */
  words: number[] = [];
  /** How many bytes of `words` count. */
  encodedLength = 0;

  constructor(readonly text: string) {
    this.utf8 = utf8Bytes(text);
    this.isSimple = /^[ !#-[\]-~]*$/.test(text);
  }
}
