import { copyBytes, type OwnedBytes } from "./bytes.js";
import { fail } from "./errors.js";
import { failOnSize } from "./reader.js";
import { Writer } from "./writer.js";

const INITIAL_CAPACITY = 4096;
/** A larger buffer is given up after use, so that one huge value does not hold memory for good. */
const LARGEST_KEPT_CAPACITY = 4194304;
const CHUNK_SIZE = 65536;

/** A writer whose output is bytes in a buffer that grows, and that serves one value after another. */
export abstract class ByteWriter extends Writer {
  /** @internal */
  bytes: OwnedBytes = new Uint8Array(INITIAL_CAPACITY);
  /** @internal */
  view: DataView = new DataView(this.bytes.buffer);
  /** @internal */
  pos = 0;
  /** @internal `bytes.length`, which is slower to read. */
  capacity = INITIAL_CAPACITY;
  /** @internal Takes the output in chunks, in place of one result. */
  sink: ((chunk: OwnedBytes) => void) | undefined = undefined;
  private flushed = 0;
  /** Views of the start of the buffer, by length, so that copying the output away allocates nothing. */
  private prefixes: Uint8Array[] = [];

  /** A copy of the output. */
  toBytes(): OwnedBytes {
    return new Uint8Array(this.output());
  }

  /** @internal The output, valid until the next write. */
  output(): Uint8Array {
    const { pos } = this;
    this.checkSize(pos);
    if (this.depth) fail("unsupported", "A serializer left an object or array open");
    const cached = this.prefixes[pos & 255];
    return cached?.length === pos ? cached : (this.prefixes[pos & 255] = this.bytes.subarray(0, pos));
  }

  /** Empties the writer for another value. */
  reset(): void {
    this.pos = this.depth = this.flushed = 0;
    this.sink = this.references = this.losses = undefined;
    if (this.capacity > LARGEST_KEPT_CAPACITY) this.allocate(INITIAL_CAPACITY);
  }

  /** @internal Makes room, and returns the offset to write at. `bytes` and `view` may be new afterwards. */
  reserve(length: number): number {
    if (this.pos + length > this.capacity) this.makeRoom(length);
    return this.pos;
  }

  /** @internal */
  writeByte(byte: number): void {
    const pos = this.reserve(1);
    this.bytes[pos] = byte;
    this.pos = pos + 1;
  }

  /** @internal Adds bytes as they are. */
  append(data: Uint8Array): void {
    this.checkSize(this.pos + data.length);
    const pos = this.reserve(data.length);
    this.bytes.set(data, pos);
    this.pos = pos + data.length;
  }

  /** @internal Hands what is buffered to the sink. */
  flush(): void {
    this.checkSize(this.pos);
    for (let i = 0; i < this.pos; i += CHUNK_SIZE)
      this.sink?.(copyBytes(this.bytes, i, Math.min(this.pos, i + CHUNK_SIZE)));
    this.flushed += this.pos;
    this.pos = 0;
  }

  /** @internal Refuses output that would reach past the size limit. */
  checkSize(end: number): void {
    const { maxBytes } = this.context.options.limits;
    if (this.flushed + end > maxBytes) failOnSize(maxBytes);
  }

  /** @internal */
  override checkpoint(): () => void {
    const { pos, depth } = this;
    return () => Object.assign(this, { pos, depth });
  }

  /** Whether all that is buffered is final. */
  protected canFlush(): boolean {
    return !this.references?.isOpen;
  }

  private makeRoom(length: number): void {
    this.checkSize(this.pos);
    if (this.sink && this.capacity >= CHUNK_SIZE && this.canFlush()) this.flush();
    if (this.pos + length > this.capacity) this.allocate(Math.max(this.capacity * 2, this.pos + length));
  }

  private allocate(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.bytes.subarray(0, this.pos));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
    this.capacity = capacity;
    this.prefixes = [];
  }
}
