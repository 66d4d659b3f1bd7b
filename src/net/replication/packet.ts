import { fail } from "../../core/errors.js";
import { WORD_RANGE } from "../../core/numbers.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import { CHECKSUM_SIZE, failToFit, leaveRoom, readVarint, writeVarint } from "../patch-io.js";

// A packet: checksum, epoch, sequence number, distance, and the root's change if it has any.

/** What a packet says about itself. */
export interface Header {
  /** Tells one run of a sender from another. */
  readonly epoch: number;
  readonly sequence: number;
  /** The state that it starts from; 0 for a full state. */
  readonly base: number;
}

/** Each step is reversible, so no change within one word goes unseen but by the last bit, which is given up. */
function checksumOf(bytes: Uint8Array, view: DataView, end: number): number {
  let sum = end;
  let pos = CHECKSUM_SIZE;
  for (; pos + 4 <= end; pos += 4) sum = Math.imul(((sum << 13) | (sum >>> 19)) ^ view.getInt32(pos, true), 0x9e3779b1);
  for (; pos < end; pos++) sum = Math.imul(((sum << 13) | (sum >>> 19)) ^ bytes[pos], 0x9e3779b1);
  return (sum ^ (sum >>> 15)) & 0x7fffffff;
}

/** Whether a packet is of the first format, whose checksum has its top bit set. */
export function isFirstFormat(bytes: Uint8Array): boolean {
  return bytes[0] >= 0x80;
}

/** Begins a packet. */
export function writeHeader(writer: MsgPackWriter, { epoch, sequence, base }: Header): void {
  const start = leaveRoom(writer, CHECKSUM_SIZE + 4);
  writer.view.setInt32(start + CHECKSUM_SIZE, epoch);
  writeVarint(writer, sequence);
  writeVarint(writer, base && 1 + sequence - base);
}

/** Fills in the checksum of the packet that ends at `end`. */
export function sealPacket(bytes: Uint8Array, view: DataView, end: number): void {
  view.setInt32(0, checksumOf(bytes, view, end));
}

/** Checks a whole packet, and reads its header. */
export function readHeader(reader: MsgPackReader): Header {
  const { bytes, view, end } = reader;
  if (end <= CHECKSUM_SIZE) fail("truncated", "The packet is damaged: it is too short");
  if (view.getInt32(reader.take(CHECKSUM_SIZE)) !== checksumOf(bytes, view, end))
    fail("corrupt", "The packet is damaged: its checksum does not match");
  const epoch = view.getInt32(reader.take(4));
  const sequence = readVarint(reader);
  const distance = readVarint(reader);
  if (!sequence || sequence >= WORD_RANGE || distance > sequence) failToFit();
  return { epoch, sequence, base: distance && 1 + sequence - distance };
}

/** Whether a packet ends with its header: after the checksum and the epoch, that has two varints. */
export function isEmptyPacket(bytes: Uint8Array): boolean {
  let pos = CHECKSUM_SIZE + 4;
  for (let varints = 2; varints; pos++) if (bytes[pos] < 128) varints--;
  return pos === bytes.length;
}
