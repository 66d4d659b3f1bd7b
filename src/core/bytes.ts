import { mismatch } from "./errors.js";

/** Any view, or a whole buffer. */
export type BinaryInput = ArrayBufferView | ArrayBufferLike;

/** A `Uint8Array` that has its `ArrayBuffer` to itself. Spelled this way to be exact in old and new TypeScript alike. */
export type OwnedBytes = ReturnType<Uint8Array["slice"]>;

/** The built-in class of a value, also when it comes from another realm, as `wx.*` results and iframes' do. */
export function builtInName(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A byte view of the input, without copying. */
export function toBytes(input: BinaryInput): Uint8Array {
  if (input instanceof Uint8Array) return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  return builtInName(input).endsWith("ArrayBuffer") ? new Uint8Array(input) : mismatch("bytes", input);
}

/** A copy that is a plain `Uint8Array`; the `slice` of Node's Buffer would share memory. */
export function copyBytes(bytes: Uint8Array, start: number, end: number): OwnedBytes {
  return new Uint8Array(bytes.subarray(start, end));
}

/** Copies a typed array into `target` and returns that, if it is one of the same class and length. */
export function fillTypedArray(target: unknown, source: unknown): object | undefined {
  const [into, from] = [target as Uint8Array, source as Uint8Array];
  if (!ArrayBuffer.isView(into) || builtInName(into) !== builtInName(from) || into.length !== from.length)
    return undefined;
  into.set(from);
  return into;
}

/** A `DataView` of exactly these bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The parts, joined. */
export function concatBytes(parts: readonly Uint8Array[]): OwnedBytes {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** The name of the compressed or container format that these bytes start like, if any. */
export function recognizeContainer(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(bytes[0], bytes[1], bytes[2], bytes[3]);
  if (start.startsWith("\x1f\x8b")) return "gzip-compressed; unpack it first";
  if (start === "PK\x03\x04") return "a zip archive; unpack it first";
  return start === "\xc1TWS" ? "a twinpack save; open it with SaveFormat" : undefined;
}

/** MessagePack of more than one byte begins with a tag from 0x80 to 0xdf; JSON with ASCII or a byte-order mark. */
export function looksLikeMsgPack(bytes: Uint8Array): boolean {
  return bytes[0] >= 0x80 && bytes[0] < 0xe0;
}
