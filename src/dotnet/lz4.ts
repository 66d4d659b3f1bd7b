import lz4 from "lz4js";
import { type BinaryInput, concatBytes, type OwnedBytes, viewOf } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail } from "../core/errors.js";
import { failOnSize } from "../core/reader.js";
import { MsgPackReader } from "../msgpack/reader.js";
import { INT8, KINDS, lengthWidth } from "../msgpack/tags.js";
import { MsgPackWriter } from "../msgpack/writer.js";
import { MsgPackExtension } from "../values/extension.js";

// MessagePack-CSharp's two ways to compress a whole value.

const [LZ4_BLOCK_ARRAY, LZ4_BLOCK] = [98, 99];

/** That library leaves a shorter value as it is. */
const SHORTEST_COMPRESSED = 64;
const BLOCK_SIZE = 1048576;

/** The format wants no match to begin in a block's last 12 bytes, which lz4js does not see to. */
const LITERAL_TAIL = 12;

/** Walks a block, since lz4js checks nothing. Gives its unpacked size, and where its last literals and their token begin. */
function measure(block: Uint8Array): { size: number; lastToken: number; lastLiterals: number } {
  let pos = 0;
  const lengthFrom = (nibble: number): number => {
    for (let more = nibble === 15; more; more = block[pos++] === 255) nibble += block[pos];
    return nibble;
  };
  for (let size = 0; ;) {
    const lastToken = pos++;
    const literals = lengthFrom(block[lastToken] >> 4);
    size += literals;
    if ((pos += literals) === block.length) return { size, lastToken, lastLiterals: size - literals };
    const distance = block[pos++] + 256 * block[pos++];
    if (!(distance > 0 && distance <= size)) fail("corrupt", "The LZ4 block is damaged");
    size += 4 + lengthFrom(block[lastToken] & 15);
  }
}

function compressBlock(plain: Uint8Array): Uint8Array {
  const room = new Uint8Array(lz4.compressBound(plain.length));
  const head = room.subarray(
    0,
    lz4.compressBlock(plain, room, 0, Math.max(0, plain.length - LITERAL_TAIL), new Uint32Array(65536)),
  );
  const { lastToken = 0, lastLiterals = 0 } = head.length ? measure(head) : {};
  const count = plain.length - lastLiterals;
  const token =
    count < 15 ? [count << 4] : [0xf0].concat(Array(Math.floor((count - 15) / 255)).fill(255), (count - 15) % 255);
  return concatBytes([head.subarray(0, lastToken), Uint8Array.from(token), plain.subarray(lastLiterals)]);
}

/** A value's bytes as that library compresses them. */
export function compress(plain: OwnedBytes, asArray: boolean, context: SerializationContext): OwnedBytes {
  if (plain.length < SHORTEST_COMPRESSED) return plain;
  const writer = new MsgPackWriter(context);
  if (asArray) {
    const blocks = Array.from({ length: Math.ceil(plain.length / BLOCK_SIZE) }, (_, i) =>
      plain.subarray(i * BLOCK_SIZE, (i + 1) * BLOCK_SIZE),
    );
    for (const { length } of blocks) writer.writeInteger(length);
    const lengths = writer.toBytes();
    writer.reset();
    writer.beginArray(1 + blocks.length);
    writer.writeExtension(new MsgPackExtension(LZ4_BLOCK_ARRAY, lengths));
    for (const block of blocks) writer.writeBytes(compressBlock(block));
    writer.endArray();
  } else {
    const data = concatBytes([Uint8Array.of(INT8 + 2, 0, 0, 0, 0), compressBlock(plain)]);
    viewOf(data).setInt32(1, plain.length);
    writer.writeExtension(new MsgPackExtension(LZ4_BLOCK, data));
  }
  return writer.toBytes();
}

/** Whether the extension that comes next has this code. Reading one of another code could run the game's code. */
function isExtension(reader: MsgPackReader, code: number): boolean {
  const { bytes, pos, end } = reader;
  return pos < end && KINDS[bytes[pos]] === "extension" && bytes[pos + 1 + lengthWidth(bytes[pos])] === code;
}

/** The plain bytes of a value that may be compressed. Nothing is allocated before its size is known to be within the limit. */
export function decompress(input: BinaryInput, context: SerializationContext): BinaryInput {
  const reader = new MsgPackReader(context, input);
  const count = reader.end && KINDS[reader.bytes[0]] === "array" ? reader.beginArray() - 1 : undefined;
  if (!isExtension(reader, count === undefined ? LZ4_BLOCK : LZ4_BLOCK_ARRAY) || count === -1) return input;
  const header = new MsgPackReader(context, (reader.readExtension() as MsgPackExtension).data);
  const blocks = Array.from({ length: count ?? 1 }, () => ({
    size: header.readNumber(),
    block:
      count === undefined
        ? header.bytes.subarray(header.pos, header.end)
        : reader.peek() === "bytes"
          ? reader.readBytes()
          : reader.unexpected("an LZ4 block"),
  }));
  reader.expectEnd();
  const total = blocks.reduce((sum, { size }) => sum + size, 0);
  const { maxBytes } = context.options.limits;
  if (total > maxBytes) failOnSize(maxBytes);
  if (blocks.some(({ size, block }) => measure(block).size !== size))
    fail("corrupt", "The LZ4 block is damaged: it is not of the size that it claims");
  const plain = new Uint8Array(total);
  blocks.reduce((start, { block }) => lz4.decompressBlock(block, plain, 0, block.length, start), 0);
  return plain;
}
