import { holdsOnlyMembers } from "../../compile/plans.js";
import { getMember } from "../../contracts/members.js";
import { at } from "../../core/errors.js";
import { type Fields, isObject } from "../../core/properties.js";
import { type Member, type ObjectPlan, unwrapped } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { any } from "../../types/any.js";
import { record } from "../../types/maps.js";
import { optional } from "../../types/wrappers.js";
import { failToFit, readVarint, writeVarint } from "../patch-io.js";
import {
  ALL,
  type Branch,
  Form,
  goDeeper,
  type Intake,
  Node,
  type Output,
  type Pass,
  type Place,
  type Shared,
  type View,
} from "./node.js";
import { bitOf, quickCheckOf, replicatedMembers } from "./quick-check.js";
import { HIDDEN, ReplicaBuilder } from "./replica-builder.js";
import { allows, mark, type ViewRule } from "./rules.js";

/** This many members share a mask. */
const GROUP = 28;

/** A class, a `t.object` or a vector, member by member. Fields that no member names travel as one more, a record. */
export class ObjectForm extends Form {
  declare plan: ObjectPlan;
  private readonly members: Member[];
  private readonly places: Place[];
  private readonly builder: ReplicaBuilder;

  /** By member; made anew when the number of rules has changed. */
  private rules: (ViewRule[] | undefined)[] = [];
  private ruleCount = 0;

  constructor(
    private readonly serializer: TypeSerializer,
    plan: ObjectPlan,
    private readonly shared: Shared,
  ) {
    super();
    this.plan = plan;
    this.members = replicatedMembers(plan);
    const serializers = this.members.map((member) => member.serializer);
    this.isGuarded = !!plan.lateFields || serializers.some(mayHoldObjects);
    if (plan.lateFields) serializers.push(shared.context.serializerFor(LATE_FIELDS));
    this.places = serializers.map((part) => shared.placeOf(part));
    this.quick = quickCheckOf(plan, shared.context);
    this.builder = new ReplicaBuilder(plan, this.members, this.quick);

    this.takeRules();
  }

  /** Takes up the rules that have been added. */
  takeRules(): void {
    const { rules } = this.shared;
    if (this.ruleCount === (this.ruleCount = rules.all.length)) return;
    this.rules = this.members
      .map(({ field }) => rules.of(this.plan, field))
      .map((found) => (found.length ? found : undefined));
    this.isGuarded ||= this.rules.some(Boolean);
  }

  scan(node: Node, value: unknown, pass: Pass, changed: number): void {
    const { members, places, plan } = this;
    const object = value as Fields;
    const old = node.value as Node[] | undefined;
    // The serializer refuses a value of another type, and reports what will be lost.
    if (changed === ALL && (!isObject(value) || (old ? Array.isArray(value) : !holdsOnlyMembers(plan, value))))
      this.shared.encode(this.serializer, value);
    let children = old ?? [];
    let found = old ? 0 : ALL;
    let i = 0;
    goDeeper(pass, this.shared);
    try {
      for (; i < places.length; i++) {
        if (i < members.length ? !(changed & bitOf(i)) : changed !== ALL && (old as Node[])[i].value === undefined)
          continue;
        const item = i < members.length ? getMember(object, members[i]) : this.lateFieldsOf(object);
        const child = places[i].scan(old?.[i], item, pass);
        if (child !== old?.[i]) (children === old ? (children = old.slice()) : children)[i] = child;
        if (child.stamp === pass.now) found |= bitOf(i);
      }
    } catch (error) {
      throw members[i] ? at(error, members[i].key.text, value) : error;
    }
    pass.depth--;
    if (!found) return;
    const branch = node as Branch;
    branch.lastChanged = found;
    branch.lastChangedAt = pass.now;
    branch.earlierStamp = node.stamp;
    pass.change(node, children);
  }

  override look(node: Branch, view: View, now: number, base: number): void {
    const children = node.value as Node[];
    let seen = node.born;
    for (let i = 0; i < children.length; i++) {
      const rules = this.rules[i];
      const child = children[i] as Branch;
      const marks = rules && ((node.memberMarks ??= [])[i] ??= []);
      // The rules are asked once per state, so that two packets of one state cannot differ.
      const shownAt = !marks
        ? node.born
        : view.last === now
          ? marks[view.index]
          : mark(marks, view, allows(rules, node.source, view.client), now);
      const isGuarded = shownAt > 0 && child.form.isGuarded;
      if (isGuarded) child.form.look(child, view, now, shownAt > base ? 0 : base);
      seen = Math.max(seen, Math.abs(shownAt), isGuarded ? child.seen : shownAt > 0 ? child.stamp : 0);
    }
    node.seen = seen;
  }

  write(node: Node, out: Output, base: number): void {
    const children = node.value as Node[];
    const marks = out.view && (node as Branch).memberMarks;
    const index = out.view ? out.view.index : 0;
    const isLastChange =
      children.length <= GROUP &&
      !(out.view && this.isGuarded) &&
      (node as Branch).lastChangedAt === node.stamp &&
      !out.isAfter((node as Branch).earlierStamp, base) &&
      out.isAfter(node.stamp, base);
    for (let first = 0; first === 0 || first < children.length; first += GROUP) {
      const last = Math.min(children.length, first + GROUP);
      let sent = 0;
      let hidden = 0;
      // Usually a client lacks only the last change, and the members need not be looked at.
      if (isLastChange) sent = (node as Branch).lastChanged;
      else
        for (let i = first; i < last; i++) {
          const shownAt = marks?.[i]?.[index] ?? node.born;
          if (shownAt <= 0) hidden |= base && -shownAt > base ? 1 << (i - first) : 0;
          else if ((marks && shownAt > base) || out.isAfter(out.stampOf(children[i]), base)) sent |= 1 << (i - first);
        }
      writeVarint(out.writer, 4 * sent + (hidden ? 2 : 0));
      if (hidden) writeVarint(out.writer, hidden);
      for (let i = first; sent; i++, sent >>= 1)
        if (sent & 1) this.places[i].write(children[i], out, (marks?.[i]?.[index] ?? 0) > base ? 0 : base);
    }
  }

  read(node: Node, intake: Intake, isWhole: boolean): void {
    const { places } = this;
    const { reader } = intake;
    const old = node.value as Node[] | undefined;
    let children = old ?? [];
    let dirty = old ? 0 : ALL;
    goDeeper(intake, this.shared);
    for (let first = 0; first === 0 || first < places.length; first += GROUP) {
      const all = (1 << Math.min(places.length - first, GROUP)) - 1;
      const head = readVarint(reader);
      const sent = head >> 2;
      const hidden = head & 2 ? readVarint(reader) : isWhole ? all & ~sent : 0;
      if (head > 4 * all + 2 || hidden > all || (!old && (sent | hidden) !== all)) failToFit();
      for (let i = first, bit = 1; bit <= (sent | hidden); i++, bit <<= 1) {
        if (!((sent | hidden) & bit)) continue;
        const held = old?.[i];
        const known = held?.form === HIDDEN ? undefined : held;
        let child = held as Node;
        try {
          if (sent & bit) child = places[i].read(known, intake);
          else if (known || !held) child = new Node(HIDDEN, intake.now);
        } catch (error) {
          throw this.members[i] ? at(error, this.members[i].key.text) : error;
        }
        if (known && child.form === HIDDEN) intake.dropped.push(known);
        if (child !== held) (children === old ? (children = old.slice()) : children)[i] = child;
        if (child.stamp === intake.now) dirty |= bitOf(i);
      }
    }
    intake.depth--;
    if (dirty) intake.change(node, children);
    (node as Branch).dirty |= dirty;
  }

  sync(node: Node, intake: Intake): unknown {
    const { source } = node;
    const { quick } = this;
    const members = (node as Branch).dirty | (quick && source ? quick(source as object, node as Branch, false) : ALL);
    return members ? this.builder.update(node as Branch, intake, members) : source;
  }

  override children(node: Node): readonly Node[] {
    return node.value as Node[];
  }

  override canAdopt(value: unknown): boolean {
    return this.plan.canFill(value);
  }

  private lateFieldsOf(object: Fields): Fields | undefined {
    const fields = this.plan.lateFields?.(object)?.filter((field) => this.plan.takesLateField(object, field));
    return fields?.length ? Object.fromEntries(fields.map((field) => [field, object[field]])) : undefined;
  }
}

const LATE_FIELDS = /* @__PURE__ */ optional(/* @__PURE__ */ record(any));

function mayHoldObjects(serializer: TypeSerializer): boolean {
  const { shape } = unwrapped(serializer);
  return shape?.kind === "object"
    ? !shape.plan.isMath
    : /^(union|keyedUnion|any|array|tuple|set|map|record)$/.test(shape?.kind ?? "");
}
