import { builtInName } from "../core/bytes.js";
import { invalidateContexts } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail } from "../core/errors.js";
import { checkOptions, type OptionRules } from "../core/option-rules.js";
import { getOwn, isPlainObject } from "../core/properties.js";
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
  /** The C# assembly that the class is in, if not that of the option `assembly`. Not inherited. */
  assembly?: string;
  /** `"all"` stores unmarked fields beside the marked ones. */
  include?: "marked" | "all";
  /** Writes and reads the class in place of its members. */
  serializer?: Type<T> | (new () => Type<T>);
  /**
   * Makes the instance that members are read into. `data` has each member of the input by its name, read on demand
   * with its declared type. It may return a subclass.
   */
  create?: (data: Record<string, Untyped>) => T;
  /** The class itself is never built: input without a subclass's name is `unknown-type`. Not inherited. */
  abstract?: boolean;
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
  /** Marked by a decorator with no parentheses, which compilers run at different times. */
  isBare?: boolean;
}

/** All that a class and its ancestors declare. */
export interface Contract extends ContractOptions {
  members: MemberSpec[];
  ignored: Set<string>;
  /** The fields that `defineContract` names, which no compiler has checked. */
  byText: string[];
  /** Whether the order of `members` depends on the compiler. */
  hasUnsureOrder: boolean;
}

const MEMBER_RULES: OptionRules = {
  name: "string",
  aliases: "array",
  key: "number",
  required: "boolean",
  keepInstance: "boolean",
  deprecated: "boolean",
  type: "object | function",
};

const CONTRACT_RULES: OptionRules = {
  name: "string",
  aliases: "array",
  assembly: "string",
  include: '"marked" | "all"',
  serializer: "object | function",
  create: "function",
  abstract: "boolean",
  members: "object",
  ignore: "array",
};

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
  checkOptions(member, MEMBER_RULES);
  membersByOwner.set(owner, (membersByOwner.get(owner) ?? []).concat(member));
  invalidateContexts();
}

/** A reloaded class has the same name. A minified name says too little, so then the source has to match as well. */
function isReloadOf(known: Class, type: Class): boolean {
  return known.name === type.name && (type.name.length > 2 || String(known) === String(type));
}

/** Records a class's own options. */
export function declareContract(type: Class, options: ContractOptions): void {
  checkOptions(options, CONTRACT_RULES, { required: "in a member", keepInstance: "in a member" });
  const names = (options.name === undefined ? [] : [options.name]).concat(options.aliases ?? []);
  for (const name of names) {
    const known = classesByName.get(withoutAssemblies(name))?.[0];
    if (/^$|^\$|,/.test(name.replace(/\[.*\]/, "[]")))
      fail("unsupported", `The contract name ${quote(name)} is empty, begins with "$" or has a comma outside brackets`);
    if (known && !isReloadOf(known, type))
      fail("unsupported", `The classes ${known.name} and ${type.name} are both named ${quote(name)}`);
  }
  for (const name of names.map(withoutAssemblies))
    classesByName.set(name, [type].concat(classesByName.get(name) ?? []));
  optionsByClass.set(type, options);
  invalidateContexts();
}

/** A member from the way that `defineContract` and `t.object` take it. */
export function toMemberSpec(field: string, definition: MemberDefinition): MemberSpec {
  const spec = isPlainObject(definition) ? { ...definition, field } : { field, type: definition as Type };
  if ("type" in spec) checkDefined(spec.type, field);
  checkOptions(spec, MEMBER_RULES);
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

/** The class's getter and setter for a field, if it has either. */
export function accessorOf(type: Class, field: string): PropertyDescriptor | undefined {
  const descriptor = lineageOf(type)
    .map(({ prototype }) => Object.getOwnPropertyDescriptor(prototype, field))
    .find(Boolean);
  return descriptor && !("value" in descriptor) ? descriptor : undefined;
}

/**
 * Decorators that are called show the source's order under every compiler. Others are only applied: in that order by
 * legacy tsc and esbuild, after all the calls by Babel, and by the standard to accessors before fields.
 */
function isOrderUnsure(type: Class, marked: MemberSpec[]): boolean {
  const count = (test: (member: MemberSpec) => unknown): number => new Set(marked.map(test)).size;
  const isByApplying = marked.some(({ isBare }) => isBare) || count(({ order }) => order) < marked.length;
  return count(({ isBare }) => !isBare) > 1 || (isByApplying && count(({ field }) => !accessorOf(type, field)) > 1);
}

/** Whether the class or any part of it comes from code that has no contract, such as an engine's. */
export function hasForeignBase(type: Class): boolean {
  return lineageOf(type)
    .slice(1)
    .some((base) => base.length || !(optionsByClass.has(base) || contractOf(base).members.length));
}

/** What the class declares, with inherited members first. */
export function contractOf(type: Class): Contract {
  const members = new Map<string, MemberSpec>();
  const ignored = new Set<string>();
  let include: ContractOptions["include"];
  const byText: string[] = [];
  let hasUnsureOrder = false;
  for (const ancestor of lineageOf(type).reverse()) {
    include = optionsByClass.get(ancestor)?.include ?? include;
    const metadata = getOwn(ancestor, metadataSymbol() as unknown as string) as object;
    const declared = (membersByOwner.get(metadata) ?? []).concat(
      membersByOwner.get(ancestor.prototype as object) ?? [],
    );
    hasUnsureOrder ||= isOrderUnsure(
      ancestor,
      declared.filter(({ order, ignored }) => order && !ignored),
    );
    for (const member of declared.sort((a, b) => (a.order ?? 0) - (b.order ?? 0))) {
      if (!member.order) byText.push(member.field);
      if (member.ignored) ignored.add(member.field);
      else members.set(member.field, member);
    }
  }
  include ??= members.size ? "marked" : "all";
  return {
    ...optionsByClass.get(type),
    byText,
    hasUnsureOrder,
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

/** A .NET type name without its assembly, or those of its type arguments, which differ between runtimes. */
function withoutAssemblies(name: string): string {
  return name.includes(",") ? name.replace(/,(?!\[)[^[\]]*/g, "").trim() : name;
}

/** The classes that a `_type` names, newest first. Assemblies are ignored. */
export function classesNamed(tag: string): Class[] {
  return classesByName.get(tag) ?? classesByName.get(withoutAssemblies(tag).trim()) ?? [];
}

/** A named class's name with its assembly, as .NET writes it. */
export function dotNetNameOf(type: Class, assembly = "Assembly-CSharp"): string {
  return `${wireNameOf(type)}, ${optionsByClass.get(type)?.assembly ?? assembly}`;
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

/** The name of a built-in class of any realm, or of the one that a class such as MobX's map stands in for. */
export function nativeName(type: Class): string | undefined {
  // A generator's `constructor` is not a function.
  if (typeof type !== "function") return undefined;
  if (/^[^{]*\{\s*\[native code\]/.test(Function.prototype.toString.call(type))) return type.name;
  const name = builtInName(type.prototype);
  return (name === "Map" || name === "Set") && isPlainObject(type.prototype) ? name : undefined;
}
