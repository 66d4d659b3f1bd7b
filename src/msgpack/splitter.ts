import { type BinaryInput, toBytes } from "../core/bytes.js";
import type { ResolvedOptions } from "../core/options.js";
import { failOnSize } from "../core/reader.js";
import type { OnValue, Splitter } from "../core/splitter.js";
import { impliedLength, KINDS, lengthWidth } from "./tags.js";

/** Splits a stream of back-to-back MessagePack values. */
export class MsgPackSplitter implements Splitter {
  /** The start of the current value, from earlier chunks. It grows with the bytes that arrive, not with claims. */
  private held = new Uint8Array(0);
  private heldLength = 0;
  /** Where the current value begins in the stream. */
  private offset = 0;
  /** Values still to begin before the outermost one is whole. A count is enough: no stack is needed. */
  private valuesOwed = 1;
  private dataOwed = 0;
  private lengthBytesOwed = 0;
  private tag = 0;
  private length = 0;

  constructor(private readonly options: ResolvedOptions) {}

  push(chunk: BinaryInput | string, onValue: OnValue): void {
    const bytes = toBytes(chunk as BinaryInput);
    const { maxBytes } = this.options.limits;
    let start = 0;
    for (let pos = 0; pos < bytes.length;) {
      if (this.dataOwed) {
        const taken = Math.min(this.dataOwed, bytes.length - pos);
        this.dataOwed -= taken;
        pos += taken;
      } else this.scanHeaderByte(bytes[pos++]);
      const owed = this.valuesOwed + this.dataOwed + this.lengthBytesOwed;
      if (this.heldLength + pos - start + owed > maxBytes) failOnSize(maxBytes);
      if (owed) continue;
      this.emit(bytes.subarray(start, pos), onValue);
      start = pos;
    }
    this.hold(bytes.subarray(start));
  }

  end(onValue: OnValue): void {
    if (this.heldLength) this.emit(new Uint8Array(0), onValue);
  }

  private scanHeaderByte(byte: number): void {
    if (this.lengthBytesOwed) {
      const width = lengthWidth(this.tag);
      const isLittle = this.options.endianness === "little";
      this.length = isLittle ? this.length + byte * 256 ** (width - this.lengthBytesOwed) : this.length * 256 + byte;
      this.lengthBytesOwed--;
    } else {
      this.valuesOwed--;
      this.tag = byte;
      this.lengthBytesOwed = lengthWidth(byte);
      this.length = this.lengthBytesOwed ? 0 : impliedLength(byte);
    }
    if (this.lengthBytesOwed) return;
    const kind = KINDS[this.tag];
    // The byte that is never used ends the value at once, so that the reader reports it now.
    if (!kind) this.valuesOwed = 0;
    else if (kind === "array" || kind === "object") this.valuesOwed += this.length * (kind === "object" ? 2 : 1);
    else this.dataOwed = this.length + (kind === "extension" ? 1 : 0);
  }

  private hold(bytes: Uint8Array): void {
    const length = this.heldLength + bytes.length;
    if (length > this.held.length) {
      const grown = new Uint8Array(Math.max(length, this.held.length * 2));
      grown.set(this.held);
      this.held = grown;
    }
    this.held.set(bytes, this.heldLength);
    this.heldLength = length;
  }

  private emit(last: Uint8Array, onValue: OnValue): void {
    let value = last;
    if (this.heldLength) {
      this.hold(last);
      value = this.held.subarray(0, this.heldLength);
      this.held = new Uint8Array(0);
      this.heldLength = 0;
    }
    const { offset } = this;
    this.offset += value.length;
    this.valuesOwed = 1;
    onValue(value, { offset });
  }
}
