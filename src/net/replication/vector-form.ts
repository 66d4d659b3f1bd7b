import type { ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import type { Vector4 } from "../../values/math.js";
import { failToFit, readVarint } from "../patch-io.js";
import { PrimitiveForm } from "./leaf-forms.js";
import { type Branch, Form, type Intake, type Node, type Output, type Pass, type Shared } from "./node.js";

/** Four components, and then the stamp of each. */
type Packed = number[];

const UNKNOWN: Packed = [NaN, NaN, NaN, NaN, 0, 0, 0, 0];

function isSame(a: number, b: number): boolean {
  return a === b ? a !== 0 || 1 / a === 1 / b : a !== a && b !== b;
}

/**
 * An x, y and perhaps z and w. Vectors are most of what changes, so they have one node and access by fixed names. The
 * bytes are those of any other object.
 */
export class VectorForm extends Form {
  declare plan: ObjectPlan;
  private readonly count: number;
  private readonly part: PrimitiveForm;

  constructor(
    private readonly serializer: TypeSerializer,
    plan: ObjectPlan,
    private readonly shared: Shared,
  ) {
    super();
    this.plan = plan;
    this.count = plan.members.length;
    this.part = new PrimitiveForm(plan.members[0].serializer, shared);
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    const { count, part } = this;
    const { now } = pass;
    const vector = value as Vector4;
    const old = (node.value as Packed | undefined) ?? UNKNOWN;
    let next: Packed;
    try {
      const x = part.rounded(vector.x) as number;
      const y = part.rounded(vector.y) as number;
      const z = count > 2 ? (part.rounded(vector.z) as number) : 0;
      const w = count > 3 ? (part.rounded(vector.w) as number) : 0;
      next = [x, y, z, w, now, now, now, now];
    } catch (error) {
      // The serializer says which component it is.
      this.shared.encode(this.serializer, value);
      throw error;
    }
    let hasChanged = false;
    for (let i = 0; i < count; i++) {
      if (old !== UNKNOWN && isSame(next[i], old[i])) next[4 + i] = old[4 + i];
      else hasChanged = true;
    }
    if (hasChanged) pass.change(node, next);
  }

  write(node: Node, out: Output, base: number): void {
    const packed = node.value as Packed;
    const { writer } = out;
    const start = writer.reserve(1);
    let sent = 0;
    writer.pos++;
    for (let i = 0; i < this.count; i++) {
      if (!out.isAfter(packed[4 + i] | 0, base)) continue;
      sent |= 4 << i;
      this.part.put(writer, packed[i]);
    }
    writer.bytes[start] = sent;
  }

  read(node: Node, intake: Intake): void {
    const { reader } = intake;
    const old = (node.value as Packed | undefined) ?? UNKNOWN;
    const all = (4 << this.count) - 4;
    const sent = readVarint(reader);
    if (old === UNKNOWN ? sent !== all : sent > all || sent & 3) failToFit();
    const next = [old[0], old[1], old[2], old[3]];
    // In place of a stamp for each, the mask of those that have changed.
    let changed = 0;
    for (let i = 0; i < this.count; i++) {
      if (!(sent & (4 << i))) continue;
      next[i] = this.part.take(reader) as number;
      if (old === UNKNOWN || !isSame(next[i], old[i])) changed |= 1 << i;
    }
    if (!changed) return;
    intake.change(node, next);
    (node as Branch).lastChanged = changed;
  }

  sync(node: Node, intake: Intake): unknown {
    const { plan, count } = this;
    const packed = node.value as Packed;
    const target = (node.source ??= plan.create()) as Vector4;
    // An engine's setter marks its object as changed, so what is the same is left alone.
    if (!isSame(target.x, packed[0])) target.x = packed[0];
    if (!isSame(target.y, packed[1])) target.y = packed[1];
    if (count > 2 && !isSame(target.z, packed[2])) target.z = packed[2];
    if (count > 3 && !isSame(target.w, packed[3])) target.w = packed[3];
    if (node.born === intake.now) intake.added.push({ plan, target });
    else if (intake.wantsChanges && node.stamp === intake.now)
      intake.changed.push({
        plan,
        target,
        members: "xyzw".split("").filter((_, i) => (node as Branch).lastChanged & (1 << i)),
      });
    return target;
  }

  override canAdopt(value: unknown): boolean {
    return this.plan.canFill(value);
  }
}
