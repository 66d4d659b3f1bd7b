import { decodeBase64, encodeBase64 } from "../core/base64.js";
import { fail } from "../core/errors.js";

// A code is base64 in letters and digits alone, which no chat, mail program or URL changes: "9" begins an escape.
const ESCAPED = "9+/";

/** The bytes as a code that is safe to paste. */
export function toCode(bytes: Uint8Array): string {
  return encodeBase64(bytes)
    .replace(/=/g, "")
    .replace(/[9+/]/g, (found) => `9${ESCAPED.indexOf(found)}`);
}

/** The bytes of a code. Whitespace, and the invisible characters that line wrapping adds, are ignored. */
export function fromCode(text: string): Uint8Array {
  const code = text.replace(/[\s\xad\u200b-\u200f\u2060]+/g, "");
  const letters = code.replace(/9([012])/g, (_, index) => ESCAPED[index]);
  const bytes = /[^a-z\d]/i.test(code) || letters.length % 4 === 1 ? undefined : decodeBase64(letters);
  // The last letter has bits that are not part of any byte, so the checksum would miss a change to them.
  return bytes && toCode(bytes) === code
    ? bytes
    : fail("corrupt", "The code is damaged: some of its characters are wrong or missing");
}
