import { concatBytes, type OwnedBytes, viewOf } from "../core/bytes.js";
import { crc32 } from "../core/crc32.js";
import { fail } from "../core/errors.js";
import { failOnSize } from "../core/reader.js";
import { compress, decompress } from "./compression.js";
import type { Steps } from "./steps.js";

// The layout is in docs/saves.md. Every later container version has to keep the magic number, the place of its
// version and the checksum at the end: that is how this code tells a newer save from a damaged one.

const MAGIC = 0xc1545753;
const CONTAINER_VERSION = 1;
const HEADER_SIZE = 22;
/** The size of the checksum that ends a container. */
export const CHECKSUM_SIZE = 4;

const IS_JSON = 1;
const IS_COMPRESSED = 2;
const HAS_REFERENCES = 4;

/** What a save holds. */
export interface Contents {
  /** The game's data version. */
  readonly version: number;
  readonly isJson: boolean;
  readonly isCompressed: boolean;
  readonly hasReferences: boolean;
  /** MessagePack; empty if there is no summary. */
  readonly summary: Uint8Array;
  readonly payload: Uint8Array;
}

/** A save whose checksum holds. Its payload is unpacked only on demand. */
export interface Container extends Omit<Contents, "payload"> {
  unpack(maxBytes: number): Uint8Array;
}

/** Whether the bytes begin with the magic number. */
export function isContainer(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && viewOf(bytes).getUint32(0) === MAGIC;
}

/** Puts the contents into a container. */
export function* pack({ version, isJson, isCompressed, hasReferences, summary, payload }: Contents): Steps<OwnedBytes> {
  const stored = isCompressed ? yield* compress(payload) : [payload];
  const parts: Uint8Array[] = [new Uint8Array(HEADER_SIZE), summary];
  const bytes = concatBytes(parts.concat(stored, [new Uint8Array(CHECKSUM_SIZE)]));
  const end = bytes.length - CHECKSUM_SIZE;
  const view = viewOf(bytes);
  view.setUint32(0, MAGIC);
  view.setUint8(4, CONTAINER_VERSION);
  view.setUint8(5, (isJson ? IS_JSON : 0) | (isCompressed ? IS_COMPRESSED : 0) | (hasReferences ? HAS_REFERENCES : 0));
  view.setUint32(6, version);
  view.setUint32(10, summary.length);
  view.setUint32(14, end - HEADER_SIZE - summary.length);
  view.setUint32(18, payload.length);
  yield;
  view.setUint32(end, crc32(bytes, end));
  return bytes;
}

/** Checks a container, and reads its header. */
export function open(bytes: Uint8Array): Container {
  const damaged = (how: string): never => fail("corrupt", `The save is damaged: ${how}`);
  if (!isContainer(bytes)) damaged(bytes.length ? "it does not begin like a twinpack save" : "it is empty");
  const view = viewOf(bytes);
  const end = bytes.length - CHECKSUM_SIZE;
  const hasHeader = end >= HEADER_SIZE;
  const payloadStart = hasHeader ? HEADER_SIZE + view.getUint32(10) : Infinity;
  const statedEnd = hasHeader ? payloadStart + view.getUint32(14) : Infinity;
  if (crc32(bytes, end) !== view.getUint32(end))
    damaged(end < statedEnd ? "it is shorter than it states" : "its checksum does not match");
  const flags = bytes[5];
  if (bytes[4] > CONTAINER_VERSION || flags >= 2 * HAS_REFERENCES)
    fail("too-new", "The save was written by a newer version of twinpack");
  if (statedEnd !== end || !bytes[4]) damaged("its header does not fit its content");
  const isCompressed = !!(flags & IS_COMPRESSED);
  return {
    version: view.getUint32(6),
    isJson: !!(flags & IS_JSON),
    isCompressed,
    hasReferences: !!(flags & HAS_REFERENCES),
    summary: bytes.subarray(HEADER_SIZE, payloadStart),
    unpack(maxBytes) {
      const stored = bytes.subarray(payloadStart, end);
      const length = view.getUint32(18);
      if (length > maxBytes) failOnSize(maxBytes);
      return isCompressed ? decompress(stored, length) : stored;
    },
  };
}
