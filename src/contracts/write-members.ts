import { quote } from "../core/describe.js";
import { FIELDS_KEY, ID_KEY, TYPE_KEY, VALUE_KEY, writeLabel } from "../core/envelope.js";
import { at, fail } from "../core/errors.js";
import type { Key } from "../core/key.js";
import { reportLoss } from "../core/losses.js";
import type { Fields } from "../core/properties.js";
import type { Member } from "../core/shape.js";
import type { Writer } from "../core/writer.js";
import { type KeptMembers, keptMembersOf } from "./kept-members.js";
import { getMember } from "./members.js";
import type { ObjectModel, SerializationHooks } from "./model.js";

/** The values of the optional members by position, so that each getter is called once. */
type Optionals = unknown[] | undefined;

/** Writes an object of exactly the model's class. */
export function writeObject(writer: Writer, model: ObjectModel, value: Fields): void {
  const { written, optionals } = model.layout;
  if (!model.isLossless && !model.checkLossless(value))
    for (const audit of model.audits ?? model.source.audits?.(value, model.members) ?? []) audit(writer, value);
  if (!model.writesOnlyMembers || optionals.length || model.lateFields || model.tag)
    return writeInFull(writer, model, value);
  if (model.isCompact && !writer.isText) return writeSlots(writer, model, value, undefined, undefined);
  writer.beginObject(written.length);
  writeMembers(writer, model, value, undefined);
  writer.endObject();
}

function writeMembers(writer: Writer, model: ObjectModel, value: Fields, optionals: Optionals): void {
  const { written } = model.layout;
  let i = 0;
  try {
    for (; i < written.length; i++) {
      const member = written[i];
      const item = optionals && member.optional ? optionals[member.position] : getMember(value, member);
      if (item === undefined && member.optional && member.required)
        fail("missing-member", "A required member is undefined, so it could not be read back");
      if (item === undefined && member.optional) continue;
      writer.writeKnownKey(member.key);
      member.serializer.serialize(writer, item);
    }
  } catch (error) {
    throw at(error, written[i].key.text, value);
  }
}

function writeSlots(
  writer: Writer,
  model: ObjectModel,
  value: Fields,
  optionals: Optionals,
  kept: KeptMembers | undefined,
): void {
  const { slots } = model.layout;
  let { length } = slots;
  kept?.forEach((_, key) => typeof key === "number" && (length = Math.max(length, key + 1)));
  writer.beginArray(length);
  let i = 0;
  try {
    for (; i < length; i++) {
      const member = slots[i];
      if (member?.isWritten)
        member.serializer.serialize(writer, optionals && member.optional ? optionals[i] : getMember(value, member));
      else if (kept?.has(i)) writer.write(kept.get(i), model.context.registry.builtIns.rawData);
      else writer.writeNull();
    }
  } catch (error) {
    throw at(error, slots[i]?.key.text ?? i, value);
  }
  writer.endArray();
}

function readOptionals(model: ObjectModel, value: Fields, absent: Member[]): unknown[] {
  const values: unknown[] = [];
  for (const member of model.layout.optionals) {
    try {
      if ((values[member.position] = getMember(value, member)) === undefined) absent.push(member);
    } catch (error) {
      throw at(error, member.key.text);
    }
  }
  return values;
}

function hasMemberNamed(model: ObjectModel, { text }: Key): boolean {
  return model.layout.written.some(({ key }) => key.text === text);
}

/** Whether a field that a new instance lacks would be read back. If not, that is reported. */
function isStorable(writer: Writer, model: ObjectModel, value: Fields, field: string): boolean {
  const { dropsLateFields } = model.source;
  if (model.takesLateField(value, field)) return true;
  const cure = dropsLateFields
    ? "add it to the template of t.like, or use t.record"
    : "declare it, under a name that is free";
  if (field !== model.tag?.key.text)
    reportLoss(writer, value, `The field ${quote(field)} is not stored; ${cure}`, field);
  return false;
}

/** An array can hold only members. For anything more, the compact layout puts it in a map, under `$value`. */
function writeInFull(writer: Writer, model: ObjectModel, value: Fields & SerializationHooks): void {
  const { tag, hasWriteHooks } = model;
  const id = writer.references?.takeId();
  const kept = model.writesOnlyMembers ? undefined : keptMembersOf(value);
  const keptNames = kept ? (Array.from(kept.keys()).filter((key) => typeof key === "string") as string[]) : [];
  const writeLabels = (): void => {
    if (id !== undefined) writeLabel(writer, ID_KEY, id);
    if (model.typeName) writeLabel(writer, TYPE_KEY, model.typeName);
    if (tag && (!hasOwnTag || isPositional)) writeLabel(writer, tag.key, tag.value);
  };
  // A union's variant may have the deciding key as a member of its own.
  const hasOwnTag = !!tag && hasMemberNamed(model, tag.key);
  const wantsArray = (model.isCompact && !writer.isText) || (!!kept && kept.size > keptNames.length);
  let isPositional = wantsArray && !hasMemberNamed(model, VALUE_KEY);
  if (hasWriteHooks) {
    writer.beginObject();
    writeLabels();
    value.onSerializing?.(writer);
  }

  const absent: Member[] = [];
  const optionals = readOptionals(model, value, absent);
  // In an array, nil means "absent" only for a member that cannot be null.
  if (absent.some(({ nullable }) => nullable)) isPositional = false;
  const late = (model.lateFields?.(value) ?? []).filter((field) => isStorable(writer, model, value, field));
  const oddFields = isPositional
    ? late
    : absent
        .filter((member) => model.hasDefault(member))
        .map(({ key }) => key.text)
        .concat(late);

  if (oddFields.length && hasMemberNamed(model, FIELDS_KEY))
    fail("unsupported", 'The member "$fields" needs another name');
  if (!hasWriteHooks) {
    const labels =
      (id === undefined ? 0 : 1) + (model.typeName ? 1 : 0) + (tag && (isPositional || !hasOwnTag) ? 1 : 0);
    const extras = labels + (oddFields.length ? 1 : 0) + late.length + keptNames.length;
    if (isPositional && !extras) return writeSlots(writer, model, value, optionals, kept);
    writer.beginObject(extras + (isPositional ? 1 : model.layout.written.length - absent.length));
    writeLabels();
  }
  if (isPositional) {
    writer.writeKnownKey(VALUE_KEY);
    writeSlots(writer, model, value, optionals, kept);
  } else writeMembers(writer, model, value, optionals);
  if (oddFields.length) {
    writer.writeKnownKey(FIELDS_KEY);
    writer.writeArray(oddFields, (field) => writer.writeString(field));
  }
  for (const field of late) {
    writer.writeKey(field);
    try {
      model.context.serializerFor(model.context.registry.builtIns.any).serialize(writer, value[field]);
    } catch (error) {
      throw at(error, field, value);
    }
  }
  for (const name of keptNames) writer.writeMember(name, kept?.get(name), model.context.registry.builtIns.rawData);
  if (hasWriteHooks) value.onSerialized?.(writer);
  writer.endObject();
}
