import { invalidateContexts } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail } from "../core/errors.js";
import { getOwn, isObject, isPlainObject } from "../core/properties.js";
import type { Class, Type, Untyped } from "../core/type.js";

/** How one member is stored. */
export interface MemberOptions {
  /** The name on the wire. `naming` does not change it. */
  name?: string;
  /** Earlier names, which are still read. */
  aliases?: readonly string[];
  /** The position in the compact layout. By default, the one after the previous member's. */
  key?: number;
  /** Input without it is a `missing-member` error. */
  required?: boolean;
  /** Read into the object that is already there. */
  keepInstance?: boolean;
  /** Read, but never written. */
  deprecated?: boolean;
}

/** How a class is stored. */
export interface ContractOptions<T = unknown> {
  /** The name in `_type`. */
  name?: string;
  /** Earlier names, which are still read. */
  aliases?: readonly string[];
  /** `"all"` stores unmarked fields beside the marked ones. */
  include?: "marked" | "all";
  /** Writes and reads the class in place of its members. */
  serializer?: Type<T> | (new () => Type<T>);
  /**
   * Makes the instance that members are read into. `data` has each member of the input by its name, read on demand
   * with its declared type. It may return a subclass.
   */
  create?: (data: Record<string, Untyped>) => T;
}

/** A member's type, or its type and options. Without a type it is inferred from a new instance. */
export type MemberDefinition<T = unknown> = Type<T> | (MemberOptions & { type?: Type<T> });

/** What `defineContract` takes. */
export interface ContractDefinition<T = unknown> extends ContractOptions<T> {
  /** By field name; private fields may be listed too. */
  members?: { [K in keyof T]?: MemberDefinition<T[K]> } & Record<string, MemberDefinition>;
  /** Fields that are never stored. */
  ignore?: readonly string[];
}

/** A member as it was declared, before any context has resolved it. */
export interface MemberSpec extends MemberOptions {
  field: string;
  type?: Type;
  ignored?: boolean;
  /** Its place in the source. Standard decorators run on accessors before fields, so their own order will not do. */
  order?: number;
}

/** All that a class and its ancestors declare. */
export interface Contract extends ContractOptions {
  members: MemberSpec[];
  ignored: Set<string>;
}

const optionsByClass = /* @__PURE__ */ new WeakMap<Class, ContractOptions>();
/** By prototype, or for standard decorators, which never see the class, by its metadata object. */
const membersByOwner = /* @__PURE__ */ new WeakMap<object, MemberSpec[]>();
/** Newest first. A name has several classes only after a hot reload. */
const classesByName = /* @__PURE__ */ new Map<string, Class[]>();

/** The key under which compilers put a class's decorator metadata. */
export function metadataSymbol(): symbol {
  return (Symbol as { metadata?: symbol }).metadata ?? Symbol.for("Symbol.metadata");
}

/** Records one member of a prototype or a metadata object. */
export function declareMember(owner: object, member: MemberSpec): void {
  membersByOwner.set(owner, (membersByOwner.get(owner) ?? []).concat(member));
  invalidateContexts();
}

/** A reloaded class has the same name. A minified name says too little, so then the source has to match as well. */
function isReloadOf(known: Class, type: Class): boolean {
  return known.name === type.name && (type.name.length > 2 || String(known) === String(type));
}

/** Records a class's own options. */
export function declareContract(type: Class, options: ContractOptions): void {
  const names = (options.name === undefined ? [] : [options.name]).concat(options.aliases ?? []);
  for (const name of names) {
    const known = classesByName.get(name)?.[0];
    if (/^$|^\$|,/.test(name))
      fail("unsupported", `The contract name ${quote(name)} is empty, begins with "$" or has a comma`);
    if (known && !isReloadOf(known, type))
      fail("unsupported", `The classes ${known.name} and ${type.name} are both named ${quote(name)}`);
  }
  for (const name of names) classesByName.set(name, [type].concat(classesByName.get(name) ?? []));
  optionsByClass.set(type, options);
  invalidateContexts();
}

/** A member from the way that `defineContract` and `t.object` take it. */
export function toMemberSpec(field: string, definition: MemberDefinition): MemberSpec {
  const spec = isPlainObject(definition) ? { ...definition, field } : { field, type: definition as Type };
  if ("type" in spec) checkDefined(spec.type, field);
  return spec;
}

/** Refuses a type that a circular import has left undefined; inferring one in its place would hide the fault. */
export function checkDefined(type: unknown, field: string): void {
  if (!type)
    fail("unsupported", `The type of the member ${quote(field)} is undefined; across a circular import, use t.lazy`);
}

/** Describes a class without decorators, also one that you do not own. Returns the class. */
export function defineContract<C extends Class<object>>(
  type: C,
  definition: ContractDefinition<C["prototype"]> = {},
): C {
  const members = Object.entries<MemberDefinition>(definition.members ?? {}).map(([field, member]) =>
    toMemberSpec(field, member),
  );
  declareContract(type, definition);
  membersByOwner.set(
    type.prototype,
    members.concat((definition.ignore ?? []).map((field) => ({ field, ignored: true }))),
  );
  return type;
}

/** The class and its ancestors, nearest first. */
export function lineageOf(type: Class): Class[] {
  const lineage: Class[] = [];
  for (
    let prototype = type.prototype;
    prototype && prototype !== Object.prototype;
    prototype = Object.getPrototypeOf(prototype)
  ) {
    lineage.push(lineage.length ? (prototype as object).constructor : type);
  }
  return lineage;
}

/** What the class declares, with inherited members first. */
export function contractOf(type: Class): Contract {
  const members = new Map<string, MemberSpec>();
  const ignored = new Set<string>();
  let include: ContractOptions["include"];
  for (const ancestor of lineageOf(type).reverse()) {
    include = optionsByClass.get(ancestor)?.include ?? include;
    const metadata = getOwn(ancestor, metadataSymbol() as unknown as string) as object;
    const declared = (membersByOwner.get(metadata) ?? []).concat(
      membersByOwner.get(ancestor.prototype as object) ?? [],
    );
    for (const member of declared.sort((a, b) => (a.order ?? 0) - (b.order ?? 0))) {
      if (member.ignored) ignored.add(member.field);
      else members.set(member.field, member);
    }
  }
  include ??= members.size ? "marked" : "all";
  return {
    ...optionsByClass.get(type),
    include,
    ignored,
    members: Array.from(members.values()).filter(({ field }) => !ignored.has(field)),
  };
}

/** The class's own wire name, if it has one. */
export function wireNameOf(type: Class): string | undefined {
  return optionsByClass.get(type)?.name;
}

/** Whether `type` is `base` or derives from it. */
export function derivesFrom(type: Class, base: Class): boolean {
  return type === base || type.prototype instanceof base;
}

/** The classes that a `_type` names, newest first. An assembly suffix is ignored. */
export function classesNamed(tag: string): Class[] {
  return classesByName.get(tag) ?? classesByName.get(tag.split(",", 1)[0].trim()) ?? [];
}

/** The named classes that derive from `base`, without itself. */
export function namedSubclasses(base: Class): Class[] {
  const found = new Set<Class>();
  classesByName.forEach((classes) => {
    const subclass = classes.find((type) => type.prototype instanceof base);
    if (subclass) found.add(subclass);
  });
  return Array.from(found);
}

/** Refuses an object whose content lies in the engine, where no field shows it. */
export function refuseExotic(prototype: unknown): void {
  const exotics = [
    Array,
    Map,
    Set,
    WeakMap,
    WeakSet,
    Date,
    RegExp,
    Error,
    Promise,
    DataView,
    Number,
    String,
    Boolean,
    Function,
  ];
  const exotic = exotics.find(
    (type) => prototype === type.prototype || (isObject(prototype) && prototype instanceof type),
  );
  if (exotic)
    fail(
      "unsupported",
      `The content of a ${exotic.name} is not in its fields; describe it with t.collection, t.convert or a serializer`,
    );
}
