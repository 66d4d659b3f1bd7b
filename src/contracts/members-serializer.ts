import type { SerializationContext } from "../core/context.js";
import { mismatch } from "../core/errors.js";
import type { Key } from "../core/key.js";
import { type Fields, isObject, isPlainObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Member, ObjectPlan, Shape, Tag } from "../core/shape.js";
import { TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";
import { fillMember } from "./fill-member.js";
import { draftOf } from "./members.js";
import { ObjectModel, type ObjectSource } from "./model.js";
import { withMembers } from "./peek-members.js";
import { ObjectReading, readObject } from "./read-members.js";
import { writeObject } from "./write-members.js";

/** Changeable copies of frozen instances, which are frozen in turn once they have been read into. */
const drafts = /* @__PURE__ */ new WeakSet<object>();

/** A model, with what fast paths need to hand over to its serializer. */
export class Plan extends ObjectModel implements ObjectPlan {
  withTag(key: Key, value: Tag): TypeSerializer {
    return this.context.accelerate(new ObjectSerializer(this.context, this.source, { key, value }));
  }

  peekMember(reader: Reader, field: string): unknown {
    return withMembers(reader, this, new Map(), (data) => data[field]);
  }

  fillMember(reader: Reader, target: Fields, member: Member): void {
    fillMember(reader, this, target, member);
  }

  readNew(reader: Reader, instance: Fields, taken?: Map<string | number, unknown>): Fields {
    const isLocked = (!this.isAssignable && !this.checkAssignable(instance)) || !this.isConstructed;
    const draft = isLocked && draftOf(instance, this.members);
    if (draft) drafts.add(draft);
    const target: Fields = reader.created(draft || instance);
    const isDraft = isLocked && drafts.has(target);
    if (this.readsOnlyMembers && !taken?.size && !isDraft) return readObject(reader, this, target, false);
    new ObjectReading(reader, this, target, false, taken, isDraft).withHooks();
    if (!isDraft) return target;
    // A create function may have returned one of a fixed set of instances.
    const isAsMade = !reader.references && Object.keys(target).every((key) => Object.is(target[key], instance[key]));
    return isAsMade ? instance : Object.freeze(target);
  }

  resumeMap(reader: Reader, target: Fields, inPlace: boolean, count: number, entries: number, members: number): Fields {
    return new ObjectReading(reader, this, target, inPlace).fromMap(count, entries, members);
  }

  resumeArray(
    reader: Reader,
    target: Fields,
    inPlace: boolean,
    length: number,
    position: number,
    ofTag?: Member,
  ): Fields {
    return new ObjectReading(reader, this, target, inPlace).fromArray(length, position, ofTag);
  }
}

/** Writes and reads the objects of exactly one class, or of one `t.object`, by their members. */
export class ObjectSerializer extends TypeSerializer<unknown> {
  /** @internal */
  declare readonly shape: Shape;
  readonly plan: Plan;

  constructor(context: SerializationContext, source: ObjectSource, tag?: ObjectPlan["tag"]) {
    super();
    this.plan = new Plan(context, source, tag);
    this.shape = { kind: "object", plan: this.plan };
  }

  serialize(writer: Writer, value: unknown): void {
    const { plan } = this;
    // Types are structural, so an object literal may stand for a class, and any object for a vector or a t.object.
    const isStructural = plan.isMath || plan.class === Object;
    const fits =
      isObject(value) && (isStructural ? !Array.isArray(value) : value instanceof plan.class || isPlainObject(value));
    if (!fits) mismatch(plan.class === Object ? "an object" : plan.class.name, value);
    writeObject(writer, plan, value as Fields);
  }

  deserialize(reader: Reader): unknown {
    const { plan } = this;
    this.expectObject(reader);
    const shell = reader.references?.shell as Fields | undefined;
    if (plan.isConstructed) return plan.readNew(reader, shell ?? plan.create());
    const taken = new Map<string | number, unknown>();
    const instance =
      shell ?? (plan.needsData ? withMembers(reader, plan, taken, (data) => plan.create(data)) : plan.create());
    return this.planOf(instance).readNew(reader, instance, taken);
  }

  override deserializeInto(reader: Reader, target: unknown): unknown {
    const { plan } = this;
    // What a create function took from the data, such as a read-only id, cannot be changed in a nested object.
    if (!plan.canFill(target) || (plan.needsData && reader.depth > 0)) return this.deserialize(reader);
    this.expectObject(reader);
    reader.created(target as Fields);
    return plan.readsOnlyMembers && !reader.isReplacing
      ? readObject(reader, plan, target as Fields, true)
      : new ObjectReading(reader, plan, target as Fields, true).withHooks();
  }

  private expectObject(reader: Reader): void {
    const kind = reader.peek();
    if (kind !== "object" && kind !== "array")
      reader.unexpected(this.plan.class === Object ? "an object" : this.plan.class.name);
  }

  /** A create function may have returned a subclass, which has members of its own. */
  private planOf(instance: unknown): Plan {
    const { plan } = this;
    if (!(instance instanceof plan.class))
      mismatch(`create to return an instance of ${plan.class.name}`, instance, "unsupported");
    const prototype = Object.getPrototypeOf(instance);
    if (prototype === plan.class.prototype || plan.isMath) return plan;
    const { shape } = plan.context.serializerFor(prototype.constructor);
    return shape?.kind === "object" ? (shape.plan as Plan) : plan;
  }
}
