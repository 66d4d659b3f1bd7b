import { type BinaryInput, toBytes, viewOf } from "../core/bytes.js";
import { crc32 } from "../core/crc32.js";
import { fail } from "../core/errors.js";
import type { MsgPackReader } from "../msgpack/reader.js";
import type { MsgPackWriter } from "../msgpack/writer.js";

// A patch is bytes of its own with MessagePack values among them, so it borrows that format's reader and writer.

/** The size of the checksum that begins a patch or a replication packet. */
export const CHECKSUM_SIZE = 4;

/** Its top bit is set, so that nothing cut to one byte can be taken for "no change". */
function checksumOf(bytes: Uint8Array): number {
  return crc32(bytes.subarray(CHECKSUM_SIZE)) | 0x80000000;
}

/** Fills in the checksum, for which the first bytes were left free. */
export function seal<B extends Uint8Array>(bytes: B): B {
  const checksum = checksumOf(bytes);
  for (let i = 0; i < CHECKSUM_SIZE; i++) bytes[i] = checksum >> (24 - 8 * i);
  return bytes;
}

/** The bytes after the checksum, if it holds. */
export function unseal(input: BinaryInput): Uint8Array {
  const bytes = toBytes(input);
  if (bytes.length <= CHECKSUM_SIZE) fail("truncated", "The patch is damaged: it is too short");
  if (viewOf(bytes).getInt32(0) !== checksumOf(bytes))
    fail("corrupt", "The patch is damaged: its checksum does not match");
  return bytes.subarray(CHECKSUM_SIZE);
}

/** Writes zeros that are filled in later, and returns where they begin. */
export function leaveRoom(writer: MsgPackWriter, size: number): number {
  const start = writer.reserve(size);
  for (let i = 0; i < size; i++) writer.bytes[start + i] = 0;
  writer.pos = start + size;
  return start;
}

/** Writes a whole number in groups of seven bits, the lowest first. */
export function writeVarint(writer: MsgPackWriter, value: number): void {
  let pos = writer.reserve(8);
  const { bytes } = writer;
  for (; value > 127; value = Math.floor(value / 128)) bytes[pos++] = 128 | (value & 127);
  bytes[pos] = value;
  writer.pos = pos + 1;
}

/** Puts a varint into the one byte left at `start`, and moves what follows if it needs more. */
export function fillInVarint(writer: MsgPackWriter, start: number, value: number): void {
  let growth = 0;
  for (let rest = value; rest > 127; rest = Math.floor(rest / 128)) growth++;
  const end = writer.reserve(growth + 1);
  if (growth) writer.bytes.copyWithin(start + 1 + growth, start + 1, end);
  writer.pos = start;
  writeVarint(writer, value);
  writer.pos = end + growth;
}

/** Consumes one byte. */
export function readByte(reader: MsgPackReader): number {
  reader.start = reader.pos;
  return reader.bytes[reader.take(1)];
}

/** Reads what {@link writeVarint} wrote. */
export function readVarint(reader: MsgPackReader): number {
  if (reader.pos < reader.end && reader.bytes[reader.pos] < 128) return reader.bytes[reader.pos++];
  for (let value = 0, scale = 1; scale < 1e15; scale *= 128) {
    const byte = readByte(reader);
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
  return failToFit();
}

/** Throws for a patch that is whole, but was not made from a value like the replica. */
export function failToFit(): never {
  fail("type-mismatch", "The patch does not fit the replica");
}
