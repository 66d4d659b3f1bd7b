import { assignMember, copyParts, hasSetter } from "../../contracts/fill-member.js";
import { draftOf, getMember, isLockedIn, setMember } from "../../contracts/members.js";
import type { SerializationHooks } from "../../contracts/model.js";
import { keepTag } from "../../contracts/tagging.js";
import { TYPE_KEY } from "../../core/envelope.js";
import { type Fields, hasOwn, isObject, isReusable, setOwn } from "../../core/properties.js";
import { type Member, type ObjectPlan, unwrapped } from "../../core/shape.js";
import { AbsentForm } from "./leaf-forms.js";
import type { Branch, Form, Intake, Node, QuickCheck } from "./node.js";
import { bitOf } from "./quick-check.js";

/** The form of a member that the client may not see. */
export const HIDDEN: Form = /* @__PURE__ */ new AbsentForm();

/** Makes the replica's objects of one plan, and keeps them equal to their nodes. */
export class ReplicaBuilder {
  /** Learnt from the first instance: the members where assigning runs code or fails, and those that never change. */
  private isLive: boolean[] | undefined = undefined;
  private fixed = 0;
  private isFrozen = false;
  private readonly lateFields = new WeakMap<Node, string[]>();

  constructor(
    private readonly plan: ObjectPlan,
    private readonly members: readonly Member[],
    private readonly quick: QuickCheck | undefined,
  ) {}

  /** Brings the members of the mask up to date, in a new object if need be. */
  update(node: Branch, intake: Intake, mask: number): Fields {
    const { plan, members } = this;
    const children = node.value as Node[];
    const held = node.source as Fields | undefined;
    const hasNews = node.stamp === intake.now;
    const isMade =
      !held ||
      (hasNews && this.fixed !== 0 && children.some((child, i) => child.stamp === intake.now && this.fixed & bitOf(i)));
    const isNew = isMade || node.born === intake.now;
    const target: Fields & SerializationHooks = isMade ? this.create(children, intake) : held;
    const isLive = (this.isLive ??= this.learn(target));
    const hasHooks = hasNews && !plan.readsOnlyMembers;

    if (hasHooks) target.onDeserializing?.(intake.reader);
    for (let i = 0; i < members.length; i++) {
      if (!isNew && !(mask & bitOf(i))) continue;
      const member = members[i];
      const child = children[i];
      if (child.form === HIDDEN) {
        if (!isNew && child.born === intake.now)
          this.assign(
            target,
            member,
            plan.class === Object && plan.isConstructed ? undefined : getMember(plan.create({}), member),
            true,
          );
        continue;
      }
      const current = getMember(target, member);
      if (
        isLive[i] &&
        child.source === undefined &&
        (member.keepInstance || !hasSetter(target, member)) &&
        child.form.canAdopt(current)
      )
        child.source = current;
      const value = child.form.sync(child, intake);
      if (isLive[i] && isObject(value) && !isNew && child.stamp !== intake.now && !child.form.plan?.isMath) continue;
      if (
        Object.is(value, current) &&
        (value !== undefined || !hasOwn(target, member.field)) &&
        !(isLive[i] && child.stamp === intake.now && hasSetter(target, member))
      )
        continue;
      if (!(this.fixed & bitOf(i)) || (isMade && !isLive[i])) this.assign(target, member, value, isLive[i]);
    }
    if (children.length > members.length) this.updateLateFields(node, target, children[members.length], intake);
    if (isMade && this.isFrozen) Object.freeze(target);
    this.quick?.(target, node, false);
    if (hasHooks) target.onDeserialized?.(intake.reader);
    if (isNew) {
      if (held && node.born !== intake.now) intake.removed.push({ plan, target: held });
      intake.added.push({ plan, target });
    } else if (hasNews && intake.wantsChanges) {
      const changed = members.filter((_, i) => children[i].stamp === intake.now).map(({ field }) => field);
      intake.changed.push({
        plan,
        target,
        members:
          children[members.length]?.stamp === intake.now ? changed.concat(this.lateFields.get(node) ?? []) : changed,
      });
    }
    node.dirty = 0;
    return (node.source = target);
  }

  private create(children: Node[], intake: Intake): Fields {
    const { plan } = this;
    const data: Fields = Object.create(null);
    if (plan.needsData)
      this.members.forEach(
        ({ field, key }, i) => (data[field] = data[key.text] = children[i].form.sync(children[i], intake)),
      );
    const made = plan.create(data);
    if (plan.tag && plan.tag.key.text !== TYPE_KEY.text) keepTag(made, plan.tag.key.text, plan.tag.value);
    const draft = draftOf(made, this.members);
    this.isFrozen = !!draft;
    return draft ?? made;
  }

  private learn(target: Fields): boolean[] {
    return this.members.map((member, i) => {
      const isLocked = !member.isRead || isLockedIn(target, member);
      if (this.isFrozen || (isLocked && !this.plan.isConstructed)) this.fixed |= bitOf(i);
      return isLocked || member.keepInstance || hasSetter(target, member);
    });
  }

  private assign(target: Fields, member: Member, value: unknown, isLive: boolean): void {
    const { field, serializer } = member;
    if (value === undefined && this.plan.lacksByDefault(member)) delete target[field];
    else if (!isLive) setMember(target, member, value);
    else {
      // A setter gets a copy of a vector, so that it sees the change as one.
      const { shape } = unwrapped(serializer);
      const own = target[field];
      const isVector = value !== own && (shape?.kind === "convert" || (shape?.kind === "object" && shape.plan.isMath));
      const isOwn = isVector && !this.plan.isSharedDefault(member, own) && isReusable(own);
      assignMember(
        target,
        member,
        (isVector && copyParts(serializer, value)) || value,
        isOwn || value === own ? own : undefined,
      );
    }
  }

  /** A field that the client has hung on the object is left alone: only those that the server sent are taken away. */
  private updateLateFields(node: Node, target: Fields, child: Node, intake: Intake): void {
    const fields = child.form.sync(child, intake) as Fields | undefined;
    if (!fields && child.stamp !== intake.now) return;
    for (const field of this.lateFields.get(node) ?? []) if (!fields || !hasOwn(fields, field)) delete target[field];
    const names = Object.keys(fields ?? {}).filter((field) => this.plan.takesLateField(target, field));
    for (const field of names) setOwn(target, field, (fields as Fields)[field]);
    this.lateFields.set(node, names);
  }
}
