import type { SerializationContext } from "../core/context.js";
import { setInOrder } from "../core/key-order.js";
import { narrowInteger, shortestFloat32 } from "../core/numbers.js";
import type { Untyped } from "../core/type.js";
import { Writer } from "../core/writer.js";
import { fromExtension } from "../values/extension.js";

/** Builds plain JavaScript data. */
export class PlainWriter extends Writer {
  /** What has been written. */
  result: Untyped = undefined;
  private readonly containers: object[] = [];
  private key = "";

  constructor(
    context: SerializationContext,
    /** `true` gives what `JSON.parse` would. `false` keeps dates, bytes, bigints and NaN as they are. */
    readonly isText: boolean = true,
  ) {
    super(context);
  }

  /** {@inheritDoc Writer.writeNull} */
  writeNull(): void {
    this.put(null);
  }

  /** {@inheritDoc Writer.writeBoolean} */
  writeBoolean(value: boolean): void {
    this.put(value);
  }

  /** {@inheritDoc Writer.writeString} */
  writeString(value: string): void {
    this.put(value);
  }

  /** {@inheritDoc Writer.writeInteger} */
  writeInteger(value: number | bigint): void {
    const narrow = narrowInteger(value);
    this.put(typeof narrow === "number" ? narrow + 0 : this.isText ? String(narrow) : narrow);
  }

  /** {@inheritDoc Writer.writeFloat32} */
  writeFloat32(value: number): void {
    this.writeFloat64(this.isText ? shortestFloat32(Math.fround(value)) : Math.fround(value));
  }

  /** {@inheritDoc Writer.writeFloat64} */
  writeFloat64(value: number): void {
    this.put(this.isText && !isFinite(value) ? String(value) : value);
  }

  /** {@inheritDoc Writer.writeBytes} */
  override writeBytes(value: Uint8Array): void {
    if (this.isText) super.writeBytes(value);
    else this.put(new Uint8Array(value));
  }

  /** {@inheritDoc Writer.writeExtension} */
  override writeExtension(value: unknown): void {
    if (this.isText) super.writeExtension(value);
    else this.put(fromExtension(value));
  }

  /** {@inheritDoc Writer.writeRaw} */
  override writeRaw(json: string): void {
    this.put(JSON.parse(json));
  }

  /** {@inheritDoc Writer.beginArray} */
  beginArray(): void {
    this.open([]);
  }

  /** {@inheritDoc Writer.endArray} */
  endArray(): void {
    this.containers.pop();
    this.depth--;
  }

  /** {@inheritDoc Writer.beginObject} */
  beginObject(): void {
    this.open({});
  }

  /** {@inheritDoc Writer.writeKey} */
  writeKey(key: string): void {
    this.key = key;
  }

  /** {@inheritDoc Writer.endObject} */
  endObject(): void {
    this.endArray();
  }

  /** @internal */
  override checkpoint(): () => void {
    const { depth, key, containers } = this;
    const outer = containers[depth - 1];
    const length = Array.isArray(outer) ? outer.length : 0;
    return () => {
      this.depth = containers.length = depth;
      this.key = key;
      if (Array.isArray(outer)) outer.length = length;
    };
  }

  private open(container: object): void {
    this.enter();
    this.put(container);
    this.containers.push(container);
  }

  private put(value: unknown): void {
    const container = this.containers[this.containers.length - 1];
    if (!container) this.result = value;
    else if (Array.isArray(container)) container.push(value);
    else setInOrder(container, this.key, value);
  }
}
