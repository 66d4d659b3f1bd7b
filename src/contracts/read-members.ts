import { quote } from "../core/describe.js";
import { FIELDS_KEY, ID_KEY, readUnwrapped, REF_KEY, SCHEMA_NAME, TYPE_KEY, VALUE_KEY } from "../core/envelope.js";
import { at, fail, SerializationError } from "../core/errors.js";
import { type Fields, isReusable, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Member } from "../core/shape.js";
import { GRAPH_KEY } from "./appearances.js";
import { fillMember, holdsParts } from "./fill-member.js";
import { keepMember } from "./kept-members.js";
import { getMember, setMember } from "./members.js";
import type { ObjectModel, SerializationHooks } from "./model.js";

/** Reads an object, in either layout, into `target`. With `inPlace`, what its members hold is reused too. */
export function readObject(reader: Reader, model: ObjectModel, target: Fields, inPlace: boolean): Fields {
  if (reader.peek() === "array")
    return new ObjectReading(reader, model, target, inPlace).fromArray(reader.beginArray(), 0);
  const { members } = model.layout;
  const count = reader.beginObject();
  // Most input has the members in their declared order, which needs no lookup and no record of what was seen.
  let entries = 0;
  let i = 0;
  for (; i < members.length; i++) {
    const member = members[i];
    if (member.isRead && reader.matchKey(member.key, entries, count)) {
      entries++;
      try {
        readMember(reader, model, member, target, inPlace);
      } catch (error) {
        throw at(error, member.key.text);
      }
    } else if (!mayBeAbsent(member)) break;
  }
  if (i === members.length && reader.matchEnd(entries, count)) return target;
  return new ObjectReading(reader, model, target, inPlace).fromMap(count, entries, i);
}

/** Whether the members after this one are still in order if the input lacks it. */
export function mayBeAbsent(member: Member): boolean {
  return (member.optional || !member.isWritten) && !member.required;
}

function readMember(reader: Reader, model: ObjectModel, member: Member, target: Fields, inPlace: boolean): void {
  const isLocked =
    !model.isAssignable &&
    model.locked?.includes(member) &&
    !Object.getOwnPropertyDescriptor(target, member.field)?.writable;
  if (inPlace || member.keepInstance || isLocked) fillMember(reader, model, target, member);
  else setMember(target, member, member.serializer.deserialize(reader));
}

function failOnReferences(): never {
  fail("unsupported", 'The input has shared objects; read it with references: "preserve"');
}

/** The reading of one object by all the rules. It can take over from a fast path at any member. */
export class ObjectReading {
  /** Members that have been read, and whether under their exact name. */
  private readonly seen = new Map<Member, boolean>();
  /** The names that `$fields` has announced. */
  private announced: Set<string> | undefined = undefined;

  constructor(
    private readonly reader: Reader,
    private readonly model: ObjectModel,
    private readonly target: Fields & SerializationHooks,
    private readonly inPlace: boolean,
    /** Values that `create` has already read, by name or position. */
    private readonly taken?: Map<string | number, unknown>,
    /** Whether the target stands for a frozen instance, which has all that `create` read as it wants it. */
    private readonly isDraft?: boolean,
  ) {}

  /** Reads the whole object, with its hooks. */
  withHooks(): Fields {
    const { reader, target } = this;
    target.onDeserializing?.(reader);
    if (reader.peek() === "array") this.fromArray(reader.beginArray(), 0);
    else this.fromMap(reader.beginObject(), 0, 0);
    if (target.onDeserialized && reader.references) reader.references.whenFilled(() => target.onDeserialized?.(reader));
    else target.onDeserialized?.(reader);
    return target;
  }

  fromMap(count: number, entries: number, membersPassed: number): Fields {
    const { reader, model } = this;
    for (; reader.hasMember(entries, count); entries++) {
      for (; membersPassed; membersPassed--) this.markPassed(model.members[membersPassed - 1]);
      const name = reader.readKey();
      const member = model.layout.index.find(name);
      if (name === REF_KEY.text && !member && !entries && !reader.references) this.refuseReference(count);
      else if (name === GRAPH_KEY.text && !member && !entries) failOnReferences();
      else if (name === VALUE_KEY.text && !member) this.readSlots(reader.beginArray(), 0);
      else reader.visit(() => this.readEntry(name, member), name);
    }
    return this.finish(model.members.slice(membersPassed));
  }

  fromArray(length: number, position: number, ofTag?: Member): Fields {
    this.readSlots(length, position);
    return this.finish(this.model.members.filter((member) => member.position >= position && member !== ofTag));
  }

  /** An object that is only a `$ref` would otherwise read as one with nothing but defaults. */
  private refuseReference(count: number): void {
    const { reader } = this;
    const mark = reader.mark();
    reader.skip();
    if (!reader.hasMember(1, count)) failOnReferences();
    reader.rewind(mark);
    reader.visit((name) => this.readEntry(name, undefined), REF_KEY.text);
  }

  private markPassed(member: Member): void {
    if (!mayBeAbsent(member)) this.seen.set(member, true);
  }

  private readSlots(length: number, position: number): void {
    const { reader } = this;
    const { slots } = this.model.layout;
    for (; reader.hasElement(position, length); position++) {
      const member = slots[position];
      try {
        // Nil fills the place of a member that the writer does not have, or does not write.
        const isFiller = !(member?.isWritten && (member.nullable || member.optional)) && reader.tryReadNull();
        if (!isFiller && !(member ? this.readKnown(position, member, true) : this.readUnknown(position))) reader.skip();
      } catch (error) {
        throw at(error, member?.key.text ?? position);
      }
    }
  }

  /** A value that is left unread here is skipped. */
  private readEntry(name: string, member: Member | undefined): void {
    const { reader, model, target } = this;
    const isExact = name === member?.key.text;
    if (!isExact && this.readLabel(name)) return;
    if (!model.readsOnlyMembers && target.onDeserializeMember?.(reader, name)) return;
    if (!isExact && this.announced?.has(name)) setOwn(target, name, reader.read());
    else if (member && (isExact || !this.seen.get(member))) this.readKnown(name, member, isExact);
    else this.readUnknown(name);
  }

  /** Deals with a member that says something about the object itself. */
  private readLabel(name: string): boolean {
    const { reader, model } = this;
    if (name === FIELDS_KEY.text)
      readUnwrapped(reader, () => reader.readArray(() => this.announce(reader.readString())));
    else if (name !== TYPE_KEY.text)
      return name === model.tag?.key.text || (name === ID_KEY.text && !!reader.references);
    else if (model.source.checkTag) model.source.checkTag(reader.readString("a type name"));
    return true;
  }

  private announce(name: string): void {
    const { model, target } = this;
    const member = model.layout.index.find(name);
    if (name === member?.key.text) {
      if (member.optional && member.isRead) setMember(target, member, undefined);
      return;
    }
    if (model.takesLateField(target, name)) (this.announced ??= new Set()).add(name);
  }

  /** Returns whether it consumed the value. */
  private readKnown(key: string | number, member: Member, isExact: boolean): boolean {
    const { reader, taken } = this;
    if (reader.peek() === "undefined" && !member.optional && !member.nullable) return false;
    this.seen.set(member, isExact);
    // A getter alone cannot be assigned, but the vector or list that it gives can be filled.
    if (!member.isRead && !(this.inPlace && holdsParts(member) && isReusable(getMember(this.target, member))))
      return false;
    if (taken?.has(key)) {
      if (!this.isDraft && !this.model.locked?.includes(member)) setMember(this.target, member, taken.get(key));
      return false;
    }
    readMember(reader, this.model, member, this.target, this.inPlace);
    return true;
  }

  /** Returns whether it consumed the value. */
  private readUnknown(key: string | number): boolean {
    const { source, context } = this.model;
    const { unknownMembers } = context.options;
    if (this.taken?.has(key)) return false;
    if (unknownMembers === "error" && key !== SCHEMA_NAME)
      fail("unknown-member", `The member ${quote(String(key))} is unknown`);
    if (unknownMembers === "keep")
      keepMember(source.identity, this.target, key, this.reader.read(context.registry.builtIns.rawData));
    return unknownMembers === "keep";
  }

  /** Takes from the target what the input does not have. */
  private clearAbsent(): void {
    const { model, target } = this;
    for (const member of model.layout.optionals) {
      if (this.seen.has(member) || !member.isRead) continue;
      setMember(target, member, undefined);
      if (model.lacksByDefault(member)) delete target[member.field];
    }
    if (model.class !== Object)
      for (const field of model.lateFields?.(target) ?? []) if (!this.announced?.has(field)) delete target[field];
  }

  private finish(unchecked: readonly Member[]): Fields {
    if (this.inPlace && this.reader.isReplacing) this.clearAbsent();
    for (const member of unchecked) {
      if (!member.required || this.seen.has(member)) continue;
      // A `t.object` requires a member only for want of a default, and a target that is being filled has one.
      if (this.model.class === Object && getMember(this.target, member) !== undefined) continue;
      const { text } = member.key;
      throw at(new SerializationError("missing-member", `The member ${quote(text)} is missing`), text);
    }
    return this.target;
  }
}
