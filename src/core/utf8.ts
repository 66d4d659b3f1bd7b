import { isInterpreted } from "./engine.js";
import { SerializationError } from "./errors.js";

/** The length from which a call into the host beats a loop; from the *chat* benchmark. */
const HOST_CODING_FROM = isInterpreted ? 10 : 40;

/** Up to this length, text without a host decoder is made in one piece. */
const LONGEST_AT_ONCE = 128;
const UNITS_PER_PIECE = 4096;

// A game's strings come in more internal kinds than V8 tracks at one call site, so `text.charCodeAt` would be looked
// up again for each character. Only a constant of the same module avoids that.
const charCodeAt = String.prototype.charCodeAt;

// Mini games have neither class, and Cocos native has an encoder without `encodeInto`.
let hostEncoder: { encodeInto?(text: string, bytes: Uint8Array): { written: number } } | undefined;
let hostDecoder: { decode(bytes: Uint8Array): string } | undefined;

/** Counts the halves of surrogate pairs that have been written as U+FFFD, so that a writer can tell of them. */
export const halfPairs = { replaced: 0 };

/** The text with U+FFFD for each half of a surrogate pair that stands alone. */
export function replaceHalfPairs(text: string): string {
  return text.replace(/[\ud800-\udbff][\udc00-\udfff]|[\ud800-\udfff]/g, (found) => (found[1] ? found : "\ufffd"));
}

/** Like {@link replaceHalfPairs}, for text that is being written. */
export function toWellFormed(text: string): string {
  const whole = (text as { isWellFormed?(): boolean }).isWellFormed?.() ? text : replaceHalfPairs(text);
  if (whole !== text) halfPairs.replaced++;
  return whole;
}

/**
 * Writes text as UTF-8 and returns the end offset. `bytes` needs room for three bytes per code unit. Half of a
 * surrogate pair becomes U+FFFD.
 */
export function encodeUtf8(text: string, bytes: Uint8Array, offset: number): number {
  const { length } = text;
  if (length >= HOST_CODING_FROM && typeof TextEncoder === "function") {
    hostEncoder ??= new TextEncoder();
    if (hostEncoder.encodeInto)
      return offset + hostEncoder.encodeInto(toWellFormed(text), bytes.subarray(offset)).written;
  }
  for (let i = 0; i < length; i++) {
    let code = charCodeAt.call(text, i);
    if (code < 0x80) {
      bytes[offset++] = code;
      continue;
    }
    if (code < 0x800) bytes[offset++] = 0xc0 | (code >> 6);
    else {
      if ((code & 0xf800) === 0xd800) code = text.codePointAt(i) as number;
      if (code > 0xffff) {
        i++;
        bytes[offset++] = 0xf0 | (code >> 18);
        bytes[offset++] = 0x80 | ((code >> 12) & 63);
      } else {
        if ((code & 0xf800) === 0xd800) {
          code = 0xfffd;
          halfPairs.replaced++;
        }
        bytes[offset++] = 0xe0 | (code >> 12);
      }
      bytes[offset++] = 0x80 | ((code >> 6) & 63);
    }
    bytes[offset++] = 0x80 | (code & 63);
  }
  return offset;
}

/** The text as UTF-8. */
export function utf8Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length * 3);
  return bytes.slice(0, encodeUtf8(text, bytes, 0));
}

const fromCharCode = String.fromCharCode;

/** One array per length, so that turning code units into a short string allocates only the string. */
const unitsOfLength: number[][] = [];

/** Decodes UTF-8, and refuses bytes that are not valid UTF-8. A byte-order mark is kept. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  const length = end - start;
  const hasHost = typeof TextDecoder === "function";
  if (length < (hasHost ? HOST_CODING_FROM : LONGEST_AT_ONCE)) {
    const units = (unitsOfLength[length] ??= Array.from({ length }, () => 0));
    let allBits = 0;
    for (let i = 0; i < length; i++) allBits |= units[i] = bytes[start + i];
    if (allBits < 0x80) return fromCharCode.apply(null, units);
  } else if (hasHost) {
    // Some hosts ignore `fatal` and `ignoreBOM`. So the host never sees a leading mark, and never judges errors.
    let afterMarks = start;
    while (
      afterMarks + 3 <= end &&
      bytes[afterMarks] === 0xef &&
      bytes[afterMarks + 1] === 0xbb &&
      bytes[afterMarks + 2] === 0xbf
    )
      afterMarks += 3;
    const text = (hostDecoder ??= new TextDecoder()).decode(bytes.subarray(afterMarks, end));
    if (!text.includes("\ufffd")) return afterMarks > start ? "\ufeff".repeat((afterMarks - start) / 3) + text : text;
  }
  return decodeStrictly(bytes, start, end);
}

function decodeStrictly(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  let units: number[] = [];
  for (let i = start; i < end;) {
    const offset = i;
    let code = bytes[i++];
    if (code >= 0x80) {
      const following = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
      let valid = code >= 0xc2 && code <= 0xf4 && i + following <= end;
      code &= 63 >> following;
      for (let k = 0; k < following; k++) {
        const byte = bytes[i++];
        if ((byte & 0xc0) !== 0x80) valid = false;
        code = (code << 6) | (byte & 63);
      }
      const shortest = following < 2 || code >= (following < 3 ? 0x800 : 0x10000);
      if (!valid || !shortest || code > 0x10ffff || code >> 11 === 0x1b) {
        const reason = "The text is not valid UTF-8; if it is in a legacy code page, save it as UTF-8";
        throw new SerializationError("syntax", reason, { offset });
      }
      if (code > 0xffff) {
        units.push(0xd7c0 + (code >> 10));
        code = 0xdc00 | (code & 1023);
      }
    }
    if (units.push(code) >= UNITS_PER_PIECE) {
      text += fromCharCode.apply(null, units);
      units = [];
    }
  }
  return text + fromCharCode.apply(null, units);
}
