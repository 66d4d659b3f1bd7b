import { describeValue } from "../core/describe.js";
import { ID_KEY, REF_KEY, writeEnvelope, writeLabel } from "../core/envelope.js";
import { at, toSerializationError } from "../core/errors.js";
import { reportLoss } from "../core/losses.js";
import { isDate, isMap, isSet } from "../core/properties.js";
import { failOnDepth } from "../core/reader.js";
import type { Writer } from "../core/writer.js";
import { type Appearance, fits, GRAPH_KEY, SHARED_KEY, type Tracked } from "./appearances.js";

/** Deeper than this, reading could use up the stack, whatever `limits.maxDepth` allows. */
const DEEPEST_NESTED = 640;

/** In a `$graph`, an object this deep is written later. A list waits twice as long, since setters often copy those. */
const DEFER_FROM = 32;

/** Writes each object once, and a `$ref` wherever it appears again. */
export class WrittenObjects {
  /** Whether an outermost tracked value is being written. It may still be taken back. */
  isOpen = false;
  /** Above zero, user code will look at what is read here, so nothing may be deferred. */
  pins = 0;
  private readonly byValue = new Map<object, Appearance[]>();
  /** Opaque objects get an `$id` only if they appear twice. */
  private readonly repeated = new Set<object>();
  private readonly unfinished = new Set<object>();
  private count = 0;
  /** The id of the object about to be written, which puts it among its own members. */
  private offered: number | undefined = undefined;
  private deferred: Appearance[] | undefined = undefined;
  private baseDepth = 0;

  constructor(private readonly writer: Writer) {}

  takeId(): number | undefined {
    const id = this.offered;
    this.offered = undefined;
    return id;
  }

  write(serializer: Tracked, value: object): void {
    const isOpaque = serializer.isOpaque || (serializer.shape?.kind === "any" && isValueLike(value));
    if (isOpaque && (!this.isOpen || Object.isFrozen(value))) serializer.inner.serialize(this.writer, value);
    else if (isOpaque) this.writeOpaque(serializer, value);
    else if (this.isOpen) this.writeTracked(serializer, value);
    else this.writeOutermost(serializer, value);
  }

  /** Writes in the plain form, and again only if that turns out too deep, or to have split an opaque object. */
  private writeOutermost(serializer: Tracked, value: object): void {
    const { writer, count, pins, repeated } = this;
    const undo = writer.checkpoint();
    const lossCount = writer.losses?.length ?? 0;
    this.isOpen = true;
    this.baseDepth = writer.depth;
    for (let mayShare = true; ;) {
      const { size } = repeated;
      this.pins = 0;
      try {
        if (this.deferred) this.writeGraph(serializer, value, this.deferred);
        else this.writeTracked(serializer, value);
        if (!undo || !mayShare || repeated.size === size) break;
        mayShare = false;
        this.deferred &&= [];
      } catch (error) {
        if (!undo || this.deferred || toSerializationError(error).code !== "limit") throw error;
        this.deferred = [];
      }
      undo();
      // A warning is queued only once, so it has to stay.
      if (typeof writer.context.options.losses === "function") writer.losses?.splice(lossCount);
      this.byValue.forEach((appearances, object) =>
        this.byValue.set(
          object,
          appearances.filter(({ id }) => (id as number) <= count),
        ),
      );
      this.unfinished.clear();
      this.count = count;
      this.offered = undefined;
    }
    Object.assign(this, { isOpen: false, deferred: undefined, pins });
  }

  private writeGraph(serializer: Tracked, value: object, deferred: Appearance[]): void {
    const { writer } = this;
    // The number of objects is not known yet, and only a map can do without it.
    writer.beginObject();
    writer.writeKnownKey(GRAPH_KEY);
    this.writeTracked(serializer, value);
    for (const appearance of deferred) {
      const key = `#${appearance.id}`;
      writer.writeKey(key);
      try {
        this.define(appearance);
      } catch (error) {
        throw at(error, key);
      }
    }
    writer.endObject();
  }

  private writeTracked(serializer: Tracked, value: object): void {
    const { writer, deferred } = this;
    const earlier = this.find(serializer, value);
    if (earlier) return this.refer(earlier);
    const appearance = this.add(serializer, value, ++this.count);
    const depth = writer.depth - this.baseDepth;
    if (!deferred && depth > DEEPEST_NESTED) failOnDepth(DEEPEST_NESTED);
    if (!deferred || this.pins || depth < deferralDepth(serializer, value)) return this.define(appearance);
    deferred.push(appearance);
    this.refer(appearance);
  }

  private writeOpaque(serializer: Tracked, value: object): void {
    const { writer, unfinished } = this;
    const earlier = this.find(serializer, value);
    const isCopied = isDate(value) || unfinished.has(value);
    if (earlier && isCopied) this.reportSplit(value, "share an object that holds it");
    else if (earlier) this.repeated.add(value);
    const isShared = this.repeated.has(value) && !isCopied && (!earlier || earlier.id !== undefined);
    if (isShared) {
      writer.beginObject(1);
      writer.writeKnownKey(SHARED_KEY);
    }
    if (isShared && earlier) this.refer(earlier);
    else {
      const appearance = earlier ?? this.add(serializer, value, isShared ? ++this.count : undefined);
      this.pins++;
      unfinished.add(value);
      if (isShared) this.define(appearance);
      else serializer.inner.serialize(writer, value);
      unfinished.delete(value);
      this.pins--;
    }
    if (isShared) writer.endObject();
  }

  private find(serializer: Tracked, value: object): Appearance | undefined {
    const appearances = this.byValue.get(value);
    const earlier = appearances?.find((appearance) => fits(appearance, serializer));
    // A conversion may hand its own value on to another type.
    if (!earlier && appearances?.length && !this.unfinished.has(value))
      this.reportSplit(value, "declare it with one type wherever it stands");
    return earlier;
  }

  private reportSplit(value: object, cure: string): void {
    reportLoss(
      this.writer,
      value,
      `${describeValue(value).replace("an", "An")} appears twice, and will read back as two; ${cure}`,
    );
  }

  private add(serializer: Tracked, value: object, id: number | undefined): Appearance {
    const appearance = { serializer, value, id };
    this.byValue.set(value, (this.byValue.get(value) ?? []).concat(appearance));
    return appearance;
  }

  private refer({ id }: Appearance): void {
    const { writer } = this;
    writer.beginObject(1);
    writeLabel(writer, REF_KEY, id as number);
    writer.endObject();
  }

  private define({ serializer: { inner, shape }, value, id }: Appearance): void {
    const { writer } = this;
    if (shape?.kind !== "object" && shape?.kind !== "union")
      return writeEnvelope(writer, ID_KEY, id as number, () => inner.serialize(writer, value));
    this.offered = id as number;
    inner.serialize(writer, value);
  }
}

function deferralDepth({ shape }: Tracked, value: object): number {
  if (shape?.kind === "object" && shape.plan.isMath) return Infinity;
  return Array.isArray(value) || isMap(value) || isSet(value) ? 2 * DEFER_FROM : DEFER_FROM;
}

/** What has no `$id` in `t.any`, because it has none where its own type is declared. */
function isValueLike(value: object): boolean {
  return isDate(value) || ArrayBuffer.isView(value) || (Object.isFrozen(value) && "equals" in value);
}
