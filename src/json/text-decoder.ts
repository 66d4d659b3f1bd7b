import {
  type BinaryInput,
  concatBytes,
  copyBytes,
  looksLikeMsgPack,
  recognizeContainer,
  toBytes,
} from "../core/bytes.js";
import { fail, type Position, SerializationError } from "../core/errors.js";
import { failOnSize } from "../core/reader.js";
import { decodeUtf8, utf8Bytes } from "../core/utf8.js";
import { positionInText } from "./position.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

const BYTES_TO_DETECT = 4;

/** JSON begins with ASCII, so even without a byte-order mark a zero byte gives UTF-16 away. */
function detectEncoding(bytes: Uint8Array): Encoding {
  const container = recognizeContainer(bytes);
  if (container) fail("syntax", `The input is not JSON: it is ${container}`);
  const [first, second, third, fourth] = Array.from(bytes.subarray(0, BYTES_TO_DETECT));
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0 && (second === 0 || second === 0xfe))) {
    fail("syntax", "The input is UTF-32 or filled with zeros; JSON must be UTF-8 or UTF-16");
  }
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  const isNoBreakSpace = first === 0xc2 && second === 0xa0;
  if (looksLikeMsgPack(bytes) && !isNoBreakSpace) fail("syntax", "The input is not JSON: it looks like MessagePack");
  return first === 0 && second ? "utf-16be" : second === 0 ? "utf-16le" : "utf-8";
}

/** How many bytes at the end belong to a character that is not whole yet. */
function unfinishedLength(bytes: Uint8Array, encoding: Encoding): number {
  if (encoding !== "utf-8") return bytes.length & 1;
  for (let length = 1; length < 4; length++) {
    const byte = bytes[bytes.length - length];
    if ((byte & 0xc0) !== 0x80) return byte < 0xf5 && byte >= [0xc2, 0xe0, 0xf0][length - 1] ? length : 0;
  }
  return 0;
}

/** Gets the text before a fault in the encoding, and says where that text ends. */
type Locate = (valid: string) => Position;

function decode(bytes: Uint8Array, encoding: Encoding, locate: Locate): string {
  if (encoding === "utf-8") return decodeLocatingErrors(bytes, locate);
  const high = encoding === "utf-16le" ? 1 : 0;
  let text = "";
  for (let i = 0; i < bytes.length;) {
    const units: number[] = [];
    for (; i < bytes.length && units.length < 4096; i += 2) units.push((bytes[i + high] << 8) | bytes[i + 1 - high]);
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

function decodeLocatingErrors(bytes: Uint8Array, locate: Locate): string {
  try {
    return decodeUtf8(bytes, 0, bytes.length);
  } catch (error) {
    if (!(error instanceof SerializationError)) throw error;
    const valid = decodeUtf8(bytes, 0, error.offset ?? 0);
    throw new SerializationError(error.code, error.reason, locate(valid));
  }
}

/** Turns the bytes of a text file into text, chunk by chunk. */
export class ChunkDecoder {
  private encoding: Encoding | undefined;
  private held: Uint8Array = new Uint8Array(0);

  /** The text that is complete so far. With `isLast`, nothing may be left over. */
  decode(chunk: Uint8Array, isLast: boolean, locate: Locate = (valid) => positionInText(valid, valid.length)): string {
    const bytes = this.held.length ? concatBytes([this.held, chunk]) : chunk;
    // Two bytes of plain ASCII settle it, which matters to a peer that sends `{}` and waits.
    const isAscii = bytes[0] > 0 && bytes[0] < 0x80 && bytes[0] !== 0x50 && bytes[1] > 0;
    if (isLast || isAscii || bytes.length >= BYTES_TO_DETECT) this.encoding ??= detectEncoding(bytes);
    const end = this.encoding ? bytes.length - unfinishedLength(bytes, this.encoding) : 0;
    this.held = copyBytes(bytes, end, bytes.length);
    const text = this.encoding ? decode(bytes.subarray(0, end), this.encoding, locate) : "";
    if (isLast && this.held.length) fail("truncated", "The input ends inside a character");
    return text;
  }
}

/** The input as text, without a byte-order mark. */
export function toText(input: string | BinaryInput, maxBytes: number): string {
  const data = typeof input === "string" ? input : toBytes(input);
  const mayBeLonger = typeof data === "string" && data.length * 3 > maxBytes;
  if (data.length > maxBytes || (mayBeLonger && /[\x80-\uffff]/.test(data) && utf8Bytes(data).length > maxBytes))
    failOnSize(maxBytes);
  const text = typeof data === "string" ? data : new ChunkDecoder().decode(data, true);
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}
