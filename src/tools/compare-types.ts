import { stepOf } from "../core/errors.js";
import { getOwn, hasOwn } from "../core/properties.js";
import type { Untyped } from "../core/type.js";
import {
  baseNameOf,
  type Described,
  type Lock,
  type LockedExport,
  type LockedMember,
  type LockedObject,
} from "./lock.js";

/** One thing that `twinpack check` has to say. */
export interface Finding {
  readonly path: string;
  readonly what: string;
  /** Absent where it cannot be told whether old data still reads right. */
  readonly cure?: string;
}

type Detailed = Exclude<Described, string>;

/** A type without what only adds null, undefined or a rule. */
interface Bare {
  type: Detailed;
  id?: string;
  takesNull: boolean;
  takesAbsent: boolean;
  rules: Detailed[];
}

const FLOATS = /^(number|float|float64)$/;

function bare(described: Described, { objects }: Lock): Bare {
  const found: Bare = { type: { kind: "" }, takesNull: false, takesAbsent: false, rules: [] };
  for (let next: Described | LockedObject = described; ;) {
    if (typeof next === "string" && next[0] === "#") {
      next = objects[(found.id = next.slice(1))];
      continue;
    }
    const type: Detailed =
      typeof next === "string" ? { kind: next } : "members" in next ? { kind: "object", ...next } : next;
    const parts = type.kind === "oneOf" ? (type.of ?? []).map((part) => bare(part, { objects } as Lock)) : [];
    found.takesNull ||=
      /^(nullable|any)$/.test(type.kind) || !!type.values?.includes(null) || parts.some((part) => part.takesNull);
    found.takesAbsent ||= /^(optional|any)$/.test(type.kind) || parts.some((part) => part.takesAbsent);
    if (type.kind === "check") found.rules.push(type);
    if (!/^(nullable|optional|check)$/.test(type.kind)) return { ...found, type };
    next = (type.of as Described[])[0];
  }
}

function nameOf({ type, id }: Bare): string {
  return type.kind === "integer"
    ? `an integer from ${type.min} to ${type.max}`
    : type.kind === "object"
      ? String(id)
      : type.kind;
}

/** Whether each value of a type with no parts is one of another such type, written the same. */
function isWidened(old: Detailed, now: Detailed): boolean {
  const values: unknown[] | undefined =
    old.values ??
    (old.entries && Object.values(old.entries).every((it) => typeof it === "string")
      ? Object.values(old.entries)
      : undefined);
  if (values)
    return values.every(
      (value) =>
        value === null ||
        now.values?.includes(value) ||
        now.kind === typeof value ||
        now.kind === "any" ||
        (typeof value === "string" && Object.values(now.entries ?? {}).includes(value)) ||
        (typeof value === "number" &&
          (Number.isInteger(value)
            ? isWidened({ kind: "integer", min: value, max: value }, now)
            : FLOATS.test(now.kind))),
    );
  if (old.kind === "integer") {
    const [min, max] =
      now.kind === "float32" ? [-16777216, 16777216] : now.kind === "uint64" ? [0, Infinity] : [now.min, now.max];
    return (
      FLOATS.test(now.kind) ||
      /^(int64|any)$/.test(now.kind) ||
      (now.kind !== "quantized" && old.min >= min && old.max <= max)
    );
  }
  if (/^(number|float\d*)$/.test(old.kind)) return FLOATS.test(now.kind) || now.kind === "any" || now.kind === old.kind;
  if (/^(boolean|string|char)$/.test(old.kind) && now.kind === "any") return true;
  return (old.kind === "char" && now.kind === "string") || JSON.stringify(old) === JSON.stringify(now);
}

/** Whether every value that the old type allowed passes a rule. */
function isImplied(rule: Detailed, { type, rules }: Bare): boolean {
  const known = [
    ...rules,
    ...(type.kind === "integer" ? [{ ...type, finite: true }] : []),
    { kind: "", minLength: 0 },
  ] as Detailed[];
  const holds = (key: string, test: (old: Untyped, now: Untyped) => boolean): boolean =>
    rule[key] === undefined ||
    rule[key] === false ||
    known.some((old) => old[key] !== undefined && test(old[key], rule[key]));
  const exact = (bound: string | number): number | bigint =>
    /^-?\d+$/.test(String(bound)) ? BigInt(bound) : Number(bound);
  return (
    ["min", "minLength"].every((key) => holds(key, (old, now) => exact(old) >= exact(now))) &&
    ["max", "maxLength"].every((key) => holds(key, (old, now) => exact(old) <= exact(now))) &&
    ["finite", "pattern"].every((key) => holds(key, (old, now) => old === now))
  );
}

/** Compares the types of one export, as a lock has them and as they are now. */
export class TypeComparison {
  readonly findings: Finding[] = [];
  /** The lock's objects that have been looked at. */
  readonly reached: Set<string> = new Set();
  private readonly compared = new Set<string>();

  constructor(
    private readonly locks: { old: Lock; now: Lock },
    private readonly was: LockedExport,
    private readonly is: LockedExport,
  ) {}

  /** `isOmitted` says that an absent value is left out, and not written as null. */
  compare(oldType: Described, nowType: Described, path: string, isOmitted = false): void {
    const [old, now] = [bare(oldType, this.locks.old), bare(nowType, this.locks.now)];
    if (old.id) this.reached.add(old.id);
    if (old.type.kind === "custom" || now.type.kind === "custom")
      return this.note(path, "a custom serializer decides what is written");
    if (old.takesNull && !now.takesNull) this.broken(path, "it can no longer be null", "keep it t.nullable");
    else if (old.takesAbsent && !now.takesAbsent) this.broken(path, "it can no longer be absent", "keep it t.optional");
    else if (old.takesAbsent && !old.takesNull && now.takesNull && !isOmitted)
      this.broken(path, "an absent value would read as null", "keep it t.optional alone");
    for (const rule of now.rules) {
      if (rule.isFunction) this.note(path, "its t.check is a function");
      else if (!isImplied(rule, old)) this.broken(path, "its t.check allows less than before", "loosen the rule");
    }
    const pair = `${old.id} ${now.id}`;
    if (old.id && now.id && this.compared.has(pair)) return;
    this.compared.add(pair);
    if (!this.compareBare(old, now, path))
      this.broken(
        path,
        `its type has changed from ${nameOf(old)} to ${nameOf(now)}`,
        "keep the old type, and add a new member",
      );
  }

  /** Compares the variants of a union, the subclasses of a class or the messages of a protocol. */
  compareVariants(
    old: Record<string, Described>,
    now: Record<string, Described>,
    what: string,
    path: (key: string) => string,
  ): void {
    const identityOf = (type: Described, lock: Lock): string | undefined => {
      const { id } = bare(type, lock);
      return id && !/\.\d+$/.test(id) ? baseNameOf(id) : undefined;
    };
    for (const [key, type] of Object.entries(old)) {
      const hasAlias = (it: Described): boolean =>
        what === "subclass" && !!bare(it, this.locks.now).type.names?.includes(key);
      const found = (getOwn(now, key) as Described | undefined) ?? Object.values(now).find(hasAlias);
      const identity = what === "key" || what === "message" ? identityOf(type, this.locks.old) : undefined;
      const isSame = (it: Described | undefined): boolean =>
        !!it && !!identity && identityOf(it, this.locks.now) === identity;
      const moved = isSame(found) ? undefined : Object.keys(now).find((other) => isSame(now[other]));
      if (moved !== undefined)
        this.broken(path(key), `${identity} has moved to the ${what} ${moved}`, `give it back the number ${key}`);
      else if (found) this.compare(type, found, path(key));
      else
        this.broken(
          path(key),
          `the ${what} ${key} is gone`,
          what === "subclass" ? `keep it, or give its successor aliases: ["${key}"]` : "keep it",
        );
    }
  }

  private broken(path: string, what: string, cure: string): void {
    const migration =
      this.is.kind === "save"
        ? `, or raise the version to ${(this.was.version ?? 0) + 1} with a migration`
        : this.is.kind === "type"
          ? ", or migrate the data with a SaveFormat"
          : "";
    this.findings.push({ path, what, cure: cure + migration });
  }

  private note(path: string, what: string): void {
    this.findings.push({ path, what });
  }

  /** Returns `false` for types that have nothing to do with each other. */
  private compareBare(oldBare: Bare, nowBare: Bare, path: string): boolean {
    const [old, now] = [oldBare.type, nowBare.type];
    const [from, to] = [old.of ?? [], now.of ?? []];
    const pairwise = (steps: string[]): boolean =>
      from.length === to.length &&
      from.every((part, i) => (this.compare(part, to[i], path + (steps[i] ?? `[${i}]`)), true));
    if (now.kind === "oneOf") return this.compareAlternatives(oldBare, to, path);
    if (now.kind === "any" && /^(number|float\d*)$/.test(old.kind)) this.noteNaN(path);
    if (now.kind === "any" && /^(array|record)$/.test(old.kind))
      return (this.compare(from[from.length - 1], "any", `${path}[]`), true);
    if (old.kind === "convert" || now.kind === "convert") {
      if (old.name !== now.name) return false;
      if (!old.name) this.note(path, "its conversion is code");
      return (this.compare(old.kind === "convert" ? from[0] : old, now.kind === "convert" ? to[0] : now, path), true);
    }
    if (old.kind === "enum" && now.kind === "enum") return (this.compareEnums(old, now, path), true);
    if (now.kind === "array" && /^(set|collection|tuple)$/.test(old.kind))
      return (from.forEach((part) => this.compare(part, to[0], `${path}[]`)), true);
    if (/^(map|record)$/.test(old.kind) && (now.kind === "map" || (now.kind === "record" && from[0] === "string")))
      return pairwise([" (key)", "[]"]);
    if (old.kind !== now.kind) return isWidened(old, now);
    switch (old.kind) {
      case "object":
        return (this.compareObjects(old as Untyped, now as Untyped, path), true);
      case "union":
        if (old.key !== now.key)
          this.broken(path, `its key has changed from "${old.key}" to "${now.key}"`, "keep the key");
        return (this.compareVariants(old.variants, now.variants, "variant", (name) => `${path}<${name}>`), true);
      case "keyedUnion":
        return (this.compareVariants(old.variants, now.variants, "key", (key) => `${path}<${key}>`), true);
    }
    return old.of ? pairwise(old.kind === "tuple" || old.kind === "entry" ? [] : ["[]"]) : isWidened(old, now);
  }

  private noteNaN(path: string): void {
    if (this.was.formats.includes("json")) this.note(path, "a NaN or an infinity in old JSON would read as text");
  }

  /** Each old type needs an alternative. A lone one that may be written as another kind had no envelope to say so. */
  private compareAlternatives(old: Bare, alternatives: readonly Described[], path: string): boolean {
    const isLone = old.type.kind !== "oneOf";
    if (
      isLone &&
      (old.type.isPositional ||
        !/^(boolean|string|integer|number|float\d*|literal|array|record|object)$/.test(old.type.kind))
    )
      return false;
    if (/^(number|float\d*)$/.test(old.type.kind)) this.noteNaN(path);
    return (isLone ? [old.id ? `#${old.id}` : old.type] : (old.type.of ?? [])).every((part) =>
      alternatives.some((alternative) => {
        const [count, compared] = [this.findings.length, Array.from(this.compared)];
        this.compare(part, alternative, path);
        if (!this.findings.slice(count).some(({ cure }) => cure)) return true;
        this.findings.length = count;
        this.compared.clear();
        for (const pair of compared) this.compared.add(pair);
        return false;
      }),
    );
  }

  private compareEnums(old: Detailed, now: Detailed, path: string): void {
    const { formats } = this.was;
    const [byName, byNumber] = [
      old.as ? old.as === "name" : formats.includes("json"),
      old.as ? old.as === "number" : formats.includes("msgpack"),
    ];
    if (old.isFlags && !now.isFlags) this.broken(path, "it no longer takes combined flags", "keep it t.flags");
    for (const [name, value] of Object.entries(old.entries)) {
      const current = getOwn(now.entries, name);
      const isValueKept = Object.keys(now.entries).some(
        (other) =>
          now.entries[other] === value &&
          (other === name || !hasOwn(old.entries, other) || old.entries[other] === value),
      );
      const goesByValue = typeof value === "string" || byNumber;
      if (current !== undefined && current !== value && goesByValue)
        this.broken(path, `${name} has changed from ${value} to ${current}`, `give it back the value ${value}`);
      else if (current === undefined && (!isValueKept || (typeof value === "number" && byName))) {
        if (now.hasFallback && (typeof value === "string" || !byNumber))
          this.note(path, `${name} now reads as the fallback`);
        else this.broken(path, `the name ${name} is gone`, "keep it, after its successor if they share a value");
      }
    }
  }

  private compareObjects(old: LockedObject, now: LockedObject, path: string): void {
    const [name] = old.names ?? [];
    if (now.abstract && !old.abstract) this.broken(path, "the class has become abstract", "keep it concrete");
    if (old.isTagged && now.names && !now.names.includes(name))
      this.broken(path, `the name ${name} is gone`, `add aliases: ["${name}"] to the contract`);
    if (old.subclasses && this.is.options.ignoresTags)
      this.broken(path, "its subclasses are no longer told apart", 'do not set typeInformation: "never"');
    else
      this.compareVariants(
        old.subclasses ?? {},
        now.subclasses ?? {},
        "subclass",
        (subclass) => `${path}<${subclass}>`,
      );
    if (old.abstract) return;

    const fieldOf = (member: LockedMember): string => member.field ?? member.name;
    const folded = (text: string): string => (this.is.options.strict ? text : text.toLowerCase());
    const byName = ({ name }: LockedMember): LockedMember | undefined =>
      now.members.find((it) => it.name === name) ??
      now.members.find((it) => it.aliases?.includes(name)) ??
      now.members.find((it) => [it.name, ...(it.aliases ?? [])].some((other) => folded(other) === folded(name)));
    const filled = new Set<LockedMember>();
    for (const member of old.members.filter(({ only }) => only !== "read")) {
      const place = path + stepOf(member.name);
      const namesake = now.members.find((it) => fieldOf(it) === fieldOf(member)) ?? byName(member);
      const found = old.isPositional
        ? now.members.find(({ position }, i) => (position ?? i) === member.position)
        : byName(member);
      if (member.only === "written" && (!found || found.only === "written")) continue;
      if (found && namesake && found !== namesake && !old.isPositional)
        this.broken(place, `its value would go to ${fieldOf(found)}`, `give ${fieldOf(member)} back its name`);
      else if (old.isPositional && namesake && found !== namesake)
        this.broken(
          place,
          `it has moved from position ${member.position} to ${namesake.position}`,
          `give it key: ${member.position}`,
        );
      else if (!found && now.hasOwnCode) this.note(place, "no member takes it, but the class's own code may");
      else if (
        !found ||
        found.only === "written" ||
        (old.isPositional && !namesake && old.members.some((it) => fieldOf(it) === fieldOf(found)))
      )
        this.broken(
          place,
          "the member is gone",
          `if it was renamed, give the new one ${old.isPositional ? `key: ${member.position}` : `aliases: ["${member.name}"]`}; if not, keep it as deprecated`,
        );
      else if (filled.has(found))
        this.broken(place, `it and another member would both go to ${found.name}`, "keep them apart");
      else {
        if (old.isPositional && !namesake)
          this.note(place, `its position now belongs to ${found.name}, which is right only if that is its new name`);
        this.compare(member.type, found.type, place, !old.isPositional || bare(member.type, this.locks.old).takesNull);
        if (
          found.required &&
          !member.required &&
          bare(member.type, this.locks.old).takesAbsent &&
          bare(found.type, this.locks.now).takesAbsent
        )
          this.broken(place, "it has become required", "leave it optional");
      }
      for (const it of [found, namesake]) if (it) filled.add(it);
    }
    for (const member of now.members)
      if (member.required && !filled.has(member))
        this.broken(path + stepOf(member.name), "it is new and required", "make it t.optional, or give it a default");
  }
}
