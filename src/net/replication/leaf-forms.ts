import { readValue, writeValue } from "../../compile/hand-written/msgpack-values.js";
import { Slot } from "../../compile/slot.js";
import { copyBytes } from "../../core/bytes.js";
import { isObject, isReusable } from "../../core/properties.js";
import { admits, type ObjectPlan, type Shape, unwrapped } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { MsgPackReader } from "../../msgpack/reader.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import { failToFit, readByte, readVarint, writeVarint } from "../patch-io.js";
import { Form, type Intake, type Node, type Output, type Pass, type Shared } from "./node.js";

/** No MessagePack value begins with this byte. */
const ABSENT = 0xc1;

/** A primitive, where nothing else can stand. */
export class PrimitiveForm extends Form {
  private readonly slot: Slot;
  private readonly isFloat32: boolean;
  private readonly mayBeAbsent: boolean;
  private readonly steps: Extract<Shape, { kind: "quantized" }> | undefined;

  constructor(
    private readonly serializer: TypeSerializer,
    private readonly shared: Shared,
  ) {
    super();
    const { shape } = serializer;
    this.slot = new Slot(serializer, shared.context, false);
    this.isFloat32 = shape?.kind === "float32";
    this.steps = shape?.kind === "quantized" ? shape : undefined;
    this.mayBeAbsent = admits(serializer, "optional");
    this.isAlwaysWhole = true;
  }

  /** The value as far as the wire keeps it. It throws for one that does not fit. */
  rounded(value: unknown): unknown {
    const { slot } = this;
    if (this.steps) return this.steps.toStep(value);
    if (typeof value === "number") {
      if (slot.float === "float32" && value < 3e38 && value > -3e38) return Math.fround(value);
      if (slot.float === "exact" || slot.float === "float64") return value;
      if (value >= slot.min && value <= slot.max && Math.floor(value) === value) return value + 0;
    }
    if (value !== undefined || !this.mayBeAbsent) this.shared.encode(this.serializer, value);
    return value;
  }

  put(writer: MsgPackWriter, rounded: unknown): void {
    if (this.isFloat32) {
      const pos = writer.reserve(4);
      writer.view.setFloat32(pos, rounded as number);
      writer.pos = pos + 4;
    } else if (this.steps)
      for (let shift = (this.steps.bits - 1) & ~7; shift >= 0; shift -= 8)
        writer.writeByte((rounded as number) >>> shift);
    else if (rounded === undefined) writer.writeByte(ABSENT);
    else writeValue(writer, this.slot, rounded);
  }

  take(reader: MsgPackReader): unknown {
    const { steps } = this;
    if (this.isFloat32) return reader.view.getFloat32(reader.take(4));
    if (steps) {
      let step = 0;
      for (let bits = steps.bits; bits > 0; bits -= 8) step = step * 256 + readByte(reader);
      return step < Math.pow(2, steps.bits) ? steps.fromStep(step) : failToFit();
    }
    if (this.mayBeAbsent && reader.bytes[reader.pos] === ABSENT) return void reader.take(1);
    return readValue(reader, this.slot);
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    if (typeof value === "string" && value === node.value) return;
    const rounded = this.rounded(value);
    if (!Object.is(rounded, node.value)) pass.change(node, rounded);
  }

  write(node: Node, out: Output): void {
    this.put(out.writer, node.value);
  }

  read(node: Node, intake: Intake): void {
    const value = this.take(intake.reader);
    if (!Object.is(value, node.value)) intake.change(node, value);
  }

  sync(node: Node): unknown {
    return node.value;
  }
}

/** `undefined`; or a member that the client may not see. */
export class AbsentForm extends Form {
  override isAlwaysWhole = true;
  scan(): void {}
  write(): void {}
  read(): void {}
  sync(): undefined {
    return undefined;
  }
}

function isSameBytes(a: Uint8Array, b: unknown): boolean {
  const { length } = a;
  if (length !== (b as Uint8Array | undefined)?.length) return false;
  for (let i = 0; i < length; i++) if (a[i] !== (b as Uint8Array)[i]) return false;
  return true;
}

/** A value that only its serializer knows. It is sent whole when its bytes change. */
export class WholeForm extends Form {
  override isAlwaysWhole = true;
  private readonly isFilled: boolean;
  private reader: MsgPackReader | undefined = undefined;

  constructor(
    private readonly serializer: TypeSerializer,
    private readonly shared: Shared,
    plan?: ObjectPlan,
  ) {
    super();
    const { shape } = unwrapped(serializer);
    this.plan = plan;
    this.isFilled = !!plan || (shape?.kind === "convert" && !!shape.conversion.inPlace);
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    const bytes = this.shared.encode(this.serializer, value);
    const hasChanged = !isSameBytes(bytes, node.value);
    if (hasChanged) pass.change(node, bytes.slice());
    if (hasChanged || pass.isThorough) this.shared.rules.refuseInside(this.serializer, value);
  }

  write(node: Node, { writer }: Output): void {
    writeVarint(writer, (node.value as Uint8Array).length);
    writer.append(node.value as Uint8Array);
  }

  read(node: Node, intake: Intake): void {
    const { reader } = intake;
    const bytes = copyBytes(reader.bytes, reader.take(readVarint(reader)), reader.pos);
    if (isSameBytes(bytes, (node.value as Decoded | undefined)?.bytes)) return;
    // Decoding is what refuses a bad value, but it would run an object's hooks on a copy.
    const made = this.plan && node.value ? undefined : this.decode(bytes, undefined);
    intake.change(node, { bytes, made } satisfies Decoded);
  }

  sync(node: Node, intake: Intake): unknown {
    const { bytes, made } = node.value as Decoded;
    const { source } = node;
    const { plan } = this;
    const isNews = node.stamp === intake.now;
    if (!isNews && (!isObject(source) || this.isIntact(source, bytes))) return source;
    const isFilled = this.isFilled && isObject(source);
    const target = (node.source =
      isNews && made !== undefined && !isFilled ? made : this.decode(bytes, isFilled ? source : undefined));
    if (plan && (target !== source || node.born === intake.now)) {
      if (node.born !== intake.now) intake.removed.push({ plan, target: source });
      intake.added.push({ plan, target });
    } else if (plan && isNews) intake.changed.push({ plan, target, members: plan.members.map(({ field }) => field) });
    return target;
  }

  override canAdopt(value: unknown): boolean {
    return this.isFilled && isReusable(value);
  }

  private isIntact(source: unknown, bytes: Uint8Array): boolean {
    try {
      return isSameBytes(this.shared.encode(this.serializer, source), bytes);
    } catch {
      // The game has put in what cannot be written.
      return false;
    }
  }

  private decode(bytes: Uint8Array, target: unknown): unknown {
    const reader = (this.reader ??= new MsgPackReader(this.shared.context));
    reader.reset(bytes);
    reader.isReplacing = true;
    const value = target ? this.serializer.deserializeInto(reader, target) : this.serializer.deserialize(reader);
    reader.expectEnd();
    return value;
  }
}

/** What a receiver keeps of a whole value. */
interface Decoded {
  readonly bytes: Uint8Array;
  readonly made: unknown;
}
