import type { BinaryInput } from "../core/bytes.js";
import { outOfRange } from "../core/errors.js";
import { formatNumber, shortestFloat32 } from "../core/numbers.js";
import type { ReadReferences } from "../core/reader.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { JsonReader } from "../json/reader.js";
import { JsonWriter } from "../json/writer.js";

// Newtonsoft.Json's metadata are the first members of an object. These two keep them from the serializers.

/** What an object says about itself. */
export interface Metadata {
  $id?: string;
  $ref?: string;
  $type?: string;
  /** Whether all that it holds is a `$values` or a `$value`. */
  isWrapper?: boolean;
}

const LABELS = ["$id", "$ref", "$type"];

/** Passes over the metadata of each object that it enters, and keeps what each `$id` stands for. */
export class NewtonsoftReader extends JsonReader implements ReadReferences {
  readonly shell = undefined;
  readonly byId: Map<string, { value: unknown; serializer: TypeSerializer }> = new Map();
  /** Takes the container that is made next. */
  waiting: ((container: object) => void) | undefined = undefined;
  private metadata: Metadata = {};

  override reset(input: string | BinaryInput): void {
    super.reset(input);
    this.references = this;
  }

  override release(): void {
    super.release();
    this.byId.clear();
    this.waiting = undefined;
  }

  adopt(container: object): object {
    this.waiting?.(container);
    this.waiting = undefined;
    return container;
  }

  whenFilled(task: () => void): void {
    task();
  }

  override beginObject(): number {
    const count = super.beginObject();
    const metadata: Metadata = (this.metadata = {});
    for (let index = 0; ; index++) {
      const mark = this.mark();
      const isLast = !this.hasMember(index);
      const afterComma = isLast ? mark : this.mark();
      const key = isLast ? "" : this.readKey();
      if (!LABELS.includes(key) || this.peek() !== "string") {
        metadata.isWrapper = key === "$values" || (key === "$value" && metadata.$type !== undefined);
        this.rewind(afterComma);
        this.atKey = false;
        return count;
      }
      metadata[key as "$id"] = this.readString();
    }
  }

  /** The metadata of the next value. Consumes nothing. */
  peekMetadata(): Metadata {
    if (this.peek() !== "object") return {};
    const mark = this.mark();
    this.beginObject();
    this.rewind(mark);
    return this.metadata;
  }
}

/** Writes numbers as that library does, and metadata at the start of the next object. */
export class NewtonsoftWriter extends JsonWriter {
  readonly ids: Map<object, string> = new Map();
  metadata: Metadata = {};

  override reset(): void {
    super.reset();
    this.ids.clear();
    this.metadata = {};
  }

  override beginObject(): void {
    super.beginObject();
    const { metadata } = this;
    this.metadata = {};
    for (const label of LABELS as "$id"[]) {
      if (metadata[label] === undefined) continue;
      this.writeKey(label);
      this.writeString(metadata[label]);
    }
  }

  override writeInteger(value: number | bigint): void {
    if (typeof value === "number" && !Number.isSafeInteger(value)) outOfRange("a safe integer", value);
    this.writeRaw(String(value));
  }

  override writeFloat32(value: number): void {
    this.writeFloat64(shortestFloat32(Math.fround(value)));
  }

  /** Without its point, a whole number in an `object` member would come to C# as a long. */
  override writeFloat64(value: number): void {
    if (Number.isSafeInteger(value)) this.writeRaw(`${formatNumber(value)}.0`);
    else super.writeFloat64(value);
  }
}
