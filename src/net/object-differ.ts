import { assignMember, claimHeld, copyParts, needsStandIn } from "../contracts/fill-member.js";
import { getMember } from "../contracts/members.js";
import type { SerializationHooks } from "../contracts/model.js";
import { at, mismatch } from "../core/errors.js";
import { type Fields, isObject } from "../core/properties.js";
import type { Member, ObjectPlan, Variants } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { MsgPackReader } from "../msgpack/reader.js";
import type { MsgPackWriter } from "../msgpack/writer.js";
import { isXyzw } from "../types/vectors.js";
import { copyOf, descend, type Differ, type DifferOf, type Edits, unchanged, writeIfDifferent } from "./differ.js";
import { failToFit, leaveRoom } from "./patch-io.js";

/** Most of a state is vectors that have not moved, and access by a fixed name finds that out much faster. */
function isSameVector(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b)) return false;
  const { x, y, z, w } = a as Fields;
  return (
    Object.is(x, (b as Fields).x) &&
    Object.is(y, (b as Fields).y) &&
    Object.is(z, (b as Fields).z) &&
    Object.is(w, (b as Fields).w)
  );
}

/** The members of one concrete type. A change begins with a bit for each; with none set, a whole new value follows. */
class MemberDiffers {
  readonly maskSize: number;
  private readonly members: Member[];
  private readonly differs: Differ[];
  private readonly isVector: boolean[];
  /** Members that only a create function takes in, so that a change to one needs a new object. */
  private readonly fixed: Member[];

  constructor(
    private readonly plan: ObjectPlan | undefined,
    differOf: DifferOf,
  ) {
    const written = (plan?.members ?? []).filter(({ isWritten }) => isWritten).sort((a, b) => a.position - b.position);
    this.members = written.filter(({ isRead }) => isRead);
    this.fixed = plan?.isConstructed ? [] : written.filter(({ isRead }) => !isRead);
    this.differs = this.members.map(({ serializer }) => differOf(serializer));
    this.isVector = this.members.map(({ serializer: { shape } }) => shape?.kind === "object" && isXyzw(shape.plan));
    this.maskSize = Math.ceil(this.members.length / 8) || 1;
  }

  /** Whether the members are all that can differ between the two. */
  tellAll(writer: MsgPackWriter, before: Fields, after: Fields): boolean {
    const { plan } = this;
    if (!plan?.writesOnlyMembers || plan.hasUnsureOrder || plan.lateFields?.(before) || plan.lateFields?.(after))
      return false;
    const start = writer.pos;
    for (const member of this.fixed) {
      if (writeIfDifferent(writer, member.serializer, getMember(before, member), getMember(after, member)))
        return unchanged(writer, start);
    }
    return true;
  }

  diff(writer: MsgPackWriter, before: Fields, after: Fields, mask: number): boolean {
    const { members, differs } = this;
    let hasChanged = false;
    let i = 0;
    descend(writer);
    try {
      for (; i < members.length; i++) {
        const old = getMember(before, members[i]);
        const value = getMember(after, members[i]);
        if (
          Object.is(old, value) ||
          (this.isVector[i] && isSameVector(old, value)) ||
          !differs[i].diff(writer, old, value)
        )
          continue;
        writer.bytes[mask + (i >> 3)] |= 1 << (i & 7);
        hasChanged = true;
      }
    } catch (error) {
      throw at(error, members[i].key.text, after);
    }
    writer.depth--;
    return hasChanged;
  }

  read(reader: MsgPackReader, target: Fields & SerializationHooks, mask: number, edits: Edits): void {
    const hasHooks = !this.plan?.readsOnlyMembers;
    descend(reader);
    if (hasHooks) edits.push(() => target.onDeserializing?.(reader));
    for (let i = 0; i < 8 * this.maskSize; i++) {
      if (!(reader.bytes[mask + (i >> 3)] & (1 << (i & 7)))) continue;
      const member = this.members[i] ?? failToFit();
      try {
        const current = getMember(target, member);
        const own = isObject(current) ? claimHeld(reader, this.plan, member, current) : undefined;
        const standIn = needsStandIn(target, member, current, own)
          ? own
            ? copyParts(member.serializer, current)
            : copyOf(reader, member.serializer, current)
          : undefined;
        const value = this.differs[i].read(reader, standIn ?? current, edits);
        // Assigned even if it was changed in place: an engine's setter may be what makes the change show.
        edits.push(() =>
          value === undefined && this.plan?.lacksByDefault(member)
            ? delete target[member.field]
            : assignMember(target, member, value, own),
        );
      } catch (error) {
        throw at(error, member.key.text);
      }
    }
    if (hasHooks) edits.push(() => target.onDeserialized?.(reader));
    reader.depth--;
  }

  canFill(target: unknown): boolean {
    return this.plan?.canFill(target) === true;
  }
}

/** For a class, a `t.object`, a vector or a union. */
export function objectDiffer(serializer: TypeSerializer, variants: Variants | undefined, differOf: DifferOf): Differ {
  const byVariant = new Map<TypeSerializer, MemberDiffers>();
  const membersOf = (value: unknown): MemberDiffers => {
    const variant = variants?.select(value) ?? serializer;
    let members = byVariant.get(variant);
    if (!members)
      byVariant.set(
        variant,
        (members = new MemberDiffers(variant.shape?.kind === "object" ? variant.shape.plan : undefined, differOf)),
      );
    return members;
  };
  return {
    diff(writer, before, after) {
      if (before === after) return false;
      const members = membersOf(isObject(before) ? before : mismatch("an object", before));
      const start = leaveRoom(writer, members.maskSize);
      const isSameType = isObject(after) && members === membersOf(after);
      const byMembers = isSameType && members.tellAll(writer, before as Fields, after as Fields);
      const hasChanged = byMembers
        ? members.diff(writer, before as Fields, after as Fields, start)
        : writeIfDifferent(writer, serializer, before, after);
      return hasChanged || unchanged(writer, start);
    },
    read(reader, current, edits) {
      const members = membersOf(isObject(current) ? current : failToFit());
      const mask = reader.take(members.maskSize);
      let isEmpty = true;
      for (let i = 0; i < members.maskSize; i++) if (reader.bytes[mask + i]) isEmpty = false;
      if (isEmpty) return serializer.deserialize(reader);
      // A frozen or shared value is replaced by a changed copy.
      const target = members.canFill(current) ? current : copyOf(reader, serializer, current);
      members.read(reader, target as Fields, mask, edits);
      return target;
    },
  };
}
