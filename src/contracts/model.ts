import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { FIELDS_KEY, ID_KEY, TYPE_KEY, VALUE_KEY } from "../core/envelope.js";
import { fail, toSerializationError } from "../core/errors.js";
import { type Fields, isMap, isPlainObject, isReusable } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Member, ObjectPlan } from "../core/shape.js";
import type { Class } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import type { Audit } from "./audit.js";
import { accessorOf, type MemberSpec, wireNameOf } from "./contract.js";
import { hasKeptMembers } from "./kept-members.js";
import { getMember, isLockedIn, MemberIndex, resolveMembers } from "./members.js";
import { qualifiedName, typeInformationOf } from "./tagging.js";

/** The optional methods that a class can have to take part in its own writing and reading. */
export interface SerializationHooks {
  /** Runs before the members are written, and may write more of them. */
  onSerializing?(writer: Writer): void;
  /** Runs after the members are written, and may write more of them. */
  onSerialized?(writer: Writer): void;
  /** Runs before the members are read. */
  onDeserializing?(reader: Reader): void;
  /** Runs after the members are read. */
  onDeserialized?(reader: Reader): void;
  /** Sees each member of the input first. Returns `true` if it has dealt with it. */
  onDeserializeMember?(reader: Reader, key: string): boolean | void;
}

/** A kind of object as it was declared: a class's contract, a `t.object`, or a math class. */
export interface ObjectSource {
  readonly class: Class;
  /** The class, or what stands for it in a `t.object`. */
  readonly identity: object;
  /** Called on first use, so that types may refer to each other. */
  members(): readonly MemberSpec[];
  /** Replaces `new class()`. It gets the input's members only if it has a parameter. */
  readonly create?: (data: Fields) => unknown;
  /** An instance to learn defaults from, if one can be had. */
  sample(): Fields | undefined;
  /** An instance whose values, if another has them too, are shared. It is made only where that does no harm. */
  sharedDefaults?(): Fields | undefined;
  /** What has to be checked on each object that is written, learnt from the first. */
  audits?(first: Fields, members: readonly Member[]): Audit[];
  readonly hasUnsureOrder?: boolean;
  /** Whether its objects are arrays or maps in MessagePack, whatever `layout` says. */
  readonly isPositional?: boolean;
  /** Whether a field that is no member is a loss. */
  readonly dropsLateFields?: boolean;
  /** For a class that stores every field: the fields that are not stored. */
  readonly ignored?: ReadonlySet<string>;
  /** Refuses a `_type` that does not name this class. */
  checkTag?(tag: string): void;

  readonly isMath?: boolean;
  /** Whether an object that is not frozen must still not be changed. */
  isConstant?(value: object): boolean;
}

/** An {@link ObjectSource}, resolved in one context. The members are resolved on first use. */
export class ObjectModel {
  readonly class: Class;
  readonly isMath: boolean;
  readonly isCompact: boolean;
  readonly hasUnsureOrder: boolean;
  isLossless: boolean;
  isAssignable = false;
  /** Known after the first object has been written. */
  audits: readonly Audit[] | undefined = undefined;
  /** The members of a new instance that can only be filled. Known after the first has been made. */
  locked: readonly Member[] | undefined = undefined;
  readonly isConstructed: boolean;
  readonly needsData: boolean;
  /** The `_type` of a union's variant in the C# dialect, whose reader knows nothing of the union's own key. */
  readonly typeName: string | undefined;
  readonly hasWriteHooks: boolean;
  readonly writesOnlyMembers: boolean;
  readonly readsOnlyMembers: boolean;
  readonly lateFields: ObjectPlan["lateFields"];
  private readonly defaults: boolean[] = [];
  private resolved: Resolved | undefined = undefined;
  private shared: Fields | undefined = undefined;

  constructor(
    readonly context: SerializationContext,
    readonly source: ObjectSource,
    readonly tag?: ObjectPlan["tag"],
  ) {
    const hooks = source.class.prototype as SerializationHooks;
    const isPreserving = context.options.references === "preserve";
    this.class = source.class;
    this.isMath = source.isMath === true;
    this.hasUnsureOrder = source.hasUnsureOrder === true;
    this.isCompact = source.isPositional ?? (context.options.layout === "compact" && !this.hasUnsureOrder);
    const isNamed = typeof source.identity === "function" && wireNameOf(source.class) !== undefined;
    const needsType = isNamed && tag && tag.key.text !== TYPE_KEY.text && context.options.dialect === "gamedevware";
    this.typeName =
      needsType && typeInformationOf(context) !== "never" ? qualifiedName(context, source.class) : undefined;
    this.isLossless = !source.audits;
    this.isConstructed = !source.create;
    this.needsData = !!source.create?.length;
    this.hasWriteHooks = !!(hooks.onSerializing ?? hooks.onSerialized);
    this.writesOnlyMembers = !isPreserving && !this.hasWriteHooks && !this.typeName && !hasKeptMembers(source.identity);
    this.readsOnlyMembers =
      !this.needsData && !(hooks.onDeserializing ?? hooks.onDeserialized ?? hooks.onDeserializeMember);
    this.lateFields = source.ignored && ((value) => this.findLateFields(value));
  }

  get identity(): object {
    return this.source.identity;
  }

  get members(): readonly Member[] {
    return this.layout.members;
  }

  get slots(): readonly (Member | undefined)[] {
    return this.layout.slots;
  }

  get layout(): Resolved {
    return (this.resolved ??= this.resolve());
  }

  hasDefault(member: Member): boolean {
    return (this.defaults[member.position] ??=
      member.isRead && getMember(this.source.sample() ?? {}, member) !== undefined);
  }

  lacksByDefault({ field, isShadowing }: Member): boolean {
    return isShadowing || !(field in (this.source.sample() ?? (this.class.prototype as object)));
  }

  skips(name: string): boolean {
    const isLabel = name[0] === "$" || name === TYPE_KEY.text;
    return !isLabel && (this.context.options.unknownMembers ?? "skip") === "skip" && !this.layout.index.find(name);
  }

  canFill(target: unknown): boolean {
    if (!isReusable(target)) return false;
    if (this.isMath) return target instanceof this.class && !this.source.isConstant?.(target);
    if (Object.getPrototypeOf(target) === this.class.prototype) return true;
    // A `t.object` is structural, so it fills a mesh as well as an object literal.
    if (this.class !== Object || Array.isArray(target) || isMap(target)) return false;
    const has = ({ field }: Member): boolean => field in target;
    return isPlainObject(target) || (this.members.some(has) && this.members.every((it) => !it.required || has(it)));
  }

  checkLossless(value: Fields): boolean {
    if (this.audits) return this.isLossless;
    const audits = this.source.audits?.(value, this.members) ?? [];
    // An object literal that stands for the class says nothing about its instances.
    if (value instanceof this.class) {
      this.audits = audits;
      this.isLossless = !audits.length;
    }
    return !audits.length;
  }

  checkAssignable(instance: Fields): boolean {
    this.locked ??= this.members.filter((member) => isLockedIn(instance, member));
    return (this.isAssignable = !this.locked.length);
  }

  isSharedDefault(member: Member, value: unknown): boolean {
    this.shared ??= this.source.sharedDefaults?.() ?? {};
    return getMember(this.shared, member) === value;
  }

  /** Whether input may give an object this field, though a new one lacks it: not in place of a method or a label. */
  takesLateField(object: Fields, name: string): boolean {
    const isLabel = [TYPE_KEY, VALUE_KEY, FIELDS_KEY, this.tag?.key].some((key) => key?.text === name);
    if (isLabel || (name === ID_KEY.text && this.context.options.references === "preserve")) return false;
    if (accessorOf(this.class, name) || this.context.options.unknownMembers === "error") return false;
    const isMethod =
      name in Object.prototype ||
      typeof object[name] === "function" ||
      typeof (this.class.prototype as Fields)[name] === "function";
    const isTaken = this.layout.fields.has(name) || this.layout.index.find(name)?.key.text === name;
    return !isMethod && !isTaken && this.source.ignored?.has(name) === false && !this.source.dropsLateFields;
  }

  create(data?: Fields): Fields {
    const { create } = this.source;
    try {
      return (create ? create(data as Fields) : new (this.class as new () => object)()) as Fields;
    } catch (error) {
      throw this.constructorError(error);
    }
  }

  constructorError(thrown: unknown): Error {
    return this.source.create
      ? toSerializationError(thrown, `The create function of ${this.class.name} threw`)
      : constructorError(this.class, thrown);
  }

  private findLateFields(value: Fields): string[] | undefined {
    const { members, fields } = this.layout;
    let late: string[] | undefined;
    let i = 0;
    for (const field of Object.keys(value)) {
      if (field === members[i]?.field) i++;
      else if (
        !fields.has(field) &&
        !this.source.ignored?.has(field) &&
        value[field] !== undefined &&
        typeof value[field] !== "function"
      )
        (late ??= []).push(field);
    }
    return late;
  }

  private resolve(): Resolved {
    const members = resolveMembers(this.context, this.class, this.source.members());
    if (this.hasUnsureOrder) {
      // Positions stay as this compiler gave them, for arrays that were stored with it.
      const sample = this.source.sample() ?? {};
      const fields = Object.keys(sample).filter((field) => sample[field] !== undefined);
      const rank = ({ field }: Member): number => fields.indexOf(field) >>> 0;
      members.sort((a, b) => rank(a) - rank(b) || (a.field < b.field ? -1 : 1));
    }
    const slots: (Member | undefined)[] = [];
    for (const member of members) slots[member.position] = member;
    const reserved = [this.source.checkTag && "_type", this.context.options.references === "preserve" && ID_KEY.text];
    const clash = members.find(({ key }) => reserved.includes(key.text));
    if (clash) fail("unsupported", `The member ${quote(clash.key.text)} of ${this.class.name} needs another name`);
    const written = members.filter(({ isWritten }) => isWritten);
    return {
      members,
      written,
      slots: Array.from(slots),
      optionals: written.filter(({ optional }) => optional),
      fields: new Set(members.map(({ field }) => field)),
      index: new MemberIndex(members, this.context.options.strict),
    };
  }
}

/** The members of a model, arranged for each use. */
export interface Resolved {
  readonly members: readonly Member[];
  readonly written: readonly Member[];
  readonly slots: readonly (Member | undefined)[];
  readonly optionals: readonly Member[];
  readonly fields: ReadonlySet<string>;
  readonly index: MemberIndex;
}

/** The error for a class that cannot be constructed without arguments. */
export function constructorError(type: Class, thrown: unknown): Error {
  return toSerializationError(
    thrown,
    `new ${type.name}() threw; if it needs arguments, give its contract a create function`,
    "unsupported",
  );
}
