import { setMember } from "../../contracts/members.js";
import { mayBeAbsent } from "../../contracts/read-members.js";
import type { SerializationContext } from "../../core/context.js";
import { at } from "../../core/errors.js";
import type { Fields } from "../../core/properties.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { keyBytes, MAX_SCALAR_SIZE, putContainerHeader, toWords } from "../../msgpack/encode.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { FIXARRAY, FIXEXT1, FIXMAP, KINDS, NIL } from "../../msgpack/tags.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import type { Read, Write } from "../accelerator.js";
import { tagBytes } from "../msgpack-layout.js";
import { holdsOnlyMembers, LEVELS_NEEDED, mayOmit } from "../plans.js";
import { Slot } from "../slot.js";
import { readValue, writeValue } from "./msgpack-values.js";
import { isOwnReader, isOwnWriter } from "./own.js";

// Objects in MessagePack, without generated code.

/** The fast writer of the objects of exactly the plan's class. */
export function objectWriter(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext): Write {
  const { isCompact } = plan;
  const members = isCompact
    ? plan.slots.map((member) => (member?.isWritten ? member : undefined))
    : plan.members.filter(({ isWritten }) => isWritten);
  const tag = tagBytes(plan, context, isCompact);
  const tagWords = toWords(tag);
  const steps = members.map((member) => {
    const key = member && !isCompact ? keyBytes(member.key) : [];
    return (
      member && {
        member,
        field: member.field,
        words: toWords(key),
        size: key.length,
        slot: new Slot(member.serializer, context, false),
      }
    );
  });
  const hasOptionals = members.some((member) => member?.optional);
  const levels = isCompact && tag.length ? 2 : 1;
  const putWords = (writer: MsgPackWriter, words: number[], size: number): void => {
    let { pos } = writer;
    if (pos + size + 3 > writer.capacity) pos = writer.reserve(size + 3);
    const { view } = writer;
    for (let i = 0; i < words.length; i++) view.setInt32(pos + 4 * i, words[i]);
    writer.pos = pos + size;
  };

  return (writer, value) => {
    if (!isOwnWriter(writer) || writer.depth + LEVELS_NEEDED > writer.maxDepth || !holdsOnlyMembers(plan, value))
      return slow.serialize(writer, value);
    let count = steps.length;
    let i = 0;
    // The count comes first, and each getter is to be called once.
    const items = hasOptionals ? new Array<unknown>(count) : undefined;
    try {
      for (; items && i < steps.length; i++) {
        const step = steps[i];
        if (!step || (items[i] = value[step.field]) !== undefined || !step.member.optional) continue;
        if (!mayOmit(plan, step.member, isCompact)) break;
        if (!isCompact) count--;
      }
      if (!items || i === steps.length) {
        if (levels > 1) putWords(writer, tagWords, tag.length);
        const pos = writer.reserve(MAX_SCALAR_SIZE);
        writer.pos = isCompact
          ? putContainerHeader(writer.view, pos, FIXARRAY, count)
          : putContainerHeader(writer.view, pos, FIXMAP, count + (tag.length ? 1 : 0));
        if (tag.length && !isCompact) putWords(writer, tagWords, tag.length);
        writer.depth += levels;
        for (i = 0; i < steps.length; i++) {
          const step = steps[i];
          const item = step && (items ? items[i] : value[step.field]);
          if (!step) writer.writeNull();
          else if (item !== undefined || isCompact || !step.member.optional) {
            if (!isCompact) putWords(writer, step.words, step.size);
            writeValue(writer, step.slot, item);
          }
        }
        writer.depth -= levels;
        return;
      }
    } catch (error) {
      throw at(error, members[i]?.key.text ?? i, value);
    }
    slow.serialize(writer, value);
  };
}

/** A member, with its key as words: the first without what follows a short key, and the last overlapping the others. */
interface ReadStep {
  readonly member: Member;
  readonly field: string;
  readonly slot: Slot;
  readonly size: number;
  readonly shift: number;
  readonly words: number[];
  readonly first: number;
  readonly last: number;
}

function readStep(member: Member, context: SerializationContext): ReadStep {
  const key = keyBytes(member.key);
  const words = toWords(key);
  const shift = Math.max(0, 32 - 8 * key.length);
  const slot = new Slot(member.serializer, context, false);
  return {
    member,
    field: member.field,
    slot,
    size: key.length,
    shift,
    words,
    first: words[0] >> shift,
    last: toWords(key.slice(-4))[0],
  };
}

/** The fast reader of the objects of exactly the plan's class, in either layout. */
export function objectReader(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext): Read {
  const stepOfMember = (member: Member | undefined): ReadStep | undefined =>
    member?.isRead && !member.keepInstance ? readStep(member, context) : undefined;
  const byName = plan.members.map(stepOfMember);
  const byPosition = plan.slots.map((member) => (member?.isWritten ? stepOfMember(member) : undefined));
  const tag = tagBytes(plan, context, false);

  const readArray = (reader: MsgPackReader, target: Fields): Fields => {
    const length = reader.beginArray();
    let i = 0;
    for (; i < length; i++) {
      const step = byPosition[i];
      const next = reader.bytes[reader.pos];
      if (!step || next === FIXEXT1 || (next === NIL && !step.member.nullable)) break;
      try {
        target[step.member.field] = readValue(reader, step.slot);
      } catch (error) {
        throw at(error, step.member.key.text);
      }
    }
    if (i < length || i < byPosition.length) return plan.resumeArray(reader, target, false, length, i);
    reader.depth--;
    return target;
  };

  const readMap = (reader: MsgPackReader, target: Fields): Fields => {
    const { bytes, view, end } = reader;
    const count = reader.beginObject();
    let matched = 0;
    while (matched < tag.length && bytes[reader.pos + matched] === tag[matched]) matched++;
    let entries = count && matched && matched === tag.length && reader.pos + matched <= end ? 1 : 0;
    if (entries) reader.pos += matched;
    let i = 0;
    for (; i < byName.length; i++) {
      const step = byName[i];
      if (!step) break;
      const { member, size } = step;
      const { pos } = reader;
      let isNext = entries < count && pos + size + 2 < end && view.getInt32(pos) >> step.shift === step.first;
      if (size > 4 && isNext) {
        isNext = view.getInt32(pos + size - 4) === step.last;
        for (let offset = 4; offset < size - 4; offset += 4)
          isNext &&= view.getInt32(pos + offset) === step.words[offset >> 2];
      }
      // A value that may be `undefined` is left to the serializer, key and all.
      if (isNext && bytes[pos + size] !== FIXEXT1) reader.pos = pos + size;
      else isNext = pos + size + 2 >= end && reader.matchKey(member.key, entries, count);
      if (isNext) {
        entries++;
        try {
          const item = readValue(reader, step.slot);
          if (item === undefined) setMember(target, member, item);
          else target[step.field] = item;
        } catch (error) {
          throw at(error, member.key.text);
        }
      } else if (!mayBeAbsent(member)) break;
    }
    if (i < byName.length || entries < count) return plan.resumeMap(reader, target, false, count, entries, i);
    reader.depth--;
    return target;
  };

  return (reader) => {
    const kind = isOwnReader(reader) && reader.pos < reader.end && KINDS[reader.bytes[(reader.start = reader.pos)]];
    if (kind !== "object" && kind !== "array") return slow.deserialize(reader);
    const target = plan.create();
    if (!plan.isAssignable && !plan.checkAssignable(target)) return plan.readNew(reader, target);
    return kind === "array" ? readArray(reader as MsgPackReader, target) : readMap(reader as MsgPackReader, target);
  };
}
