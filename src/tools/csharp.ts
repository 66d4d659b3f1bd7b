import { plainContext } from "../api/plain.js";
import { contractOf, lineageOf, wireNameOf } from "../contracts/contract.js";
import type { Plan } from "../contracts/members-serializer.js";
import { escapeControls } from "../core/describe.js";
import { type ObjectPlan, type Shape, unwrapped } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Class } from "../core/type.js";
import { MATH_CLASSES } from "../types/vectors.js";
import type { Model } from "./model.js";

/** The library whose attributes the classes have. */
export type Library = "newtonsoft" | "gamedevware" | "messagepack";

const INTEGERS: Record<string, string> = {
  "-128": "sbyte",
  255: "byte",
  "-32768": "short",
  65535: "ushort",
  "-2147483648": "int",
  4294967295: "uint",
};

const LEAVES: Record<string, string> = {
  char: "char",
  int64: "long",
  uint64: "ulong",
  bytes: "byte[]",
  ArrayBuffer: "byte[]",
  Uint8ClampedArray: "byte[]",
  Date: "System.DateTime",
  DateTimeOffset: "System.DateTimeOffset",
  "a TimeSpan": "System.TimeSpan",
  "a Guid": "System.Guid",
  "a Decimal": "decimal",
  "a Uri": "System.Uri",
  "a URL": "System.Uri",
  "a Version": "System.Version",
};

const KEYWORDS = new Set(
  "abstract as base bool break byte case catch char checked class const continue decimal default delegate do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int interface internal is lock long namespace new null object operator out override params private protected public readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong unchecked unsafe ushort using virtual void volatile while".split(
    " ",
  ),
);

function identifier(name: string): string {
  const plain = name.replace(/[^\p{L}\p{Nd}_]/gu, "_").replace(/^(?=\d|$)/, "_");
  return KEYWORDS.has(plain) ? `@${plain}` : plain;
}

function pascalCase(name: string): string {
  return identifier(name.charAt(0).toUpperCase() + name.slice(1));
}

function unused(stem: string, taken: Set<string>): string {
  let name = stem;
  for (let number = 2; taken.has(name); number++) name = stem + number;
  taken.add(name);
  return name;
}

interface Declaration {
  /** With its namespace. */
  readonly name: string;
  readonly kind: "class" | "struct" | "enum" | "interface";
  readonly attributes: string[];
  readonly bases: string[];
  /** Its lines by the field that each is for. */
  readonly body: Map<string, string>;
  readonly type?: Class;
}

/** Collects the C# types of a model. */
class CSharpBuilder {
  private readonly declarations = new Map<unknown, Declaration>();
  private readonly names = new Set<string>();
  private readonly valueTypes = new Set([
    "bool",
    "float",
    "double",
    "long",
    ...Object.values(INTEGERS),
    ...Object.values(LEAVES).filter((it) => !/\[|Uri|Version/.test(it)),
  ]);
  private readonly entered = new Set<TypeSerializer>();

  constructor(
    private readonly library: Library,
    /** What the model exports each serializer as. */
    private readonly exported: Map<TypeSerializer, string>,
  ) {}

  /** `hint` names a type that has no name of its own, and `path` is for errors. */
  typeOf(serializer: TypeSerializer, hint: string, path: string): string {
    const { shape } = serializer;
    const name = this.exported.get(serializer) ?? hint;
    const refuse = (what: string, cure = ""): never => {
      throw new Error(`${path}: ${what} has no C# form for ${this.library}${cure && `; ${cure}`}`);
    };
    if (!shape) return refuse("a custom serializer");
    const part = (index: number): string => this.typeOf((shape.parts as TypeSerializer[])[index], name, path);
    const generic = (type: string, ...parts: string[]): string =>
      `System.Collections.Generic.${type}<${parts.join(", ")}>`;
    switch (shape.kind) {
      case "any":
        return "object";
      case "boolean":
        return "bool";
      case "string":
        return "string";
      case "float32":
        return "float";
      case "number":
      case "float":
      case "float64":
        return "double";
      case "integer":
        return INTEGERS[shape.min || shape.max] ?? "long";
      case "quantized":
        return "uint";
      case "enum":
        return this.enumeration(shape, name) ?? refuse("an enum or literal of mixed kinds");
      case "check":
      case "convert":
        return part(0);
      case "nullable":
      case "optional":
        return this.valueTypes.has(part(0)) ? `${part(0)}?` : part(0);
      case "lazy": {
        const target = shape.target();
        if (this.entered.has(target) && !/^(object|keyedUnion)$/.test(unwrapped(target).shape?.kind ?? ""))
          refuse("a list that holds itself");
        this.entered.add(target);
        const type = this.typeOf(target, name, path);
        this.entered.delete(target);
        return type;
      }
      case "array":
      case "collection":
        return generic("List", part(0));
      case "set":
        return generic("HashSet", part(0));
      case "map":
      case "record":
        return generic("Dictionary", part(0), part(1));
      case "leaf":
        if (shape.list)
          return `${this.typeOf((shape.list.serializer.shape?.parts as TypeSerializer[])[0], name, path)}[]`;
        if (shape.name === "char" && this.library === "gamedevware") refuse("t.char", "use t.string");
        if (shape.name === "entry")
          return this.library === "gamedevware"
            ? "System.Collections.DictionaryEntry"
            : generic("KeyValuePair", part(0), part(1));
        return LEAVES[shape.name] ?? refuse(shape.name);
      case "keyedUnion": {
        if (this.library !== "messagepack") refuse("t.keyedUnion", "use a class with named subclasses");
        return this.declare(shape.indexOf, `I${pascalCase(name)}`, "interface", undefined, (union) =>
          shape.parts.forEach((variant, i) => {
            const type = this.typeOf(variant, `${name}${shape.keys[i]}`, `${path}<${shape.keys[i]}>`);
            const declaration =
              Array.from(this.declarations.values()).find((it) => `global::${it.name}` === type) ??
              refuse("a variant that is not a class");
            union.attributes.push(`MessagePack.Union(${shape.keys[i]}, typeof(${type}))`);
            declaration.bases.push(`global::${union.name}`);
          }),
        );
      }
      case "object": {
        const { plan, variants } = shape;
        if (variants?.areSeveral && this.library === "messagepack" && !path.endsWith(">") && path.includes("."))
          refuse("a class with subclasses", "use t.keyedUnion");
        if (/[`[+]/.test(wireNameOf(plan.class) ?? "")) refuse("a generic or nested class's name");
        const type = this.object(plan, name, path);
        for (const [subclass, variant] of variants?.all() ?? []) this.typeOf(variant, subclass, `${path}<${subclass}>`);
        return type;
      }
    }
    return refuse(
      `t.${shape.kind}`,
      shape.kind === "tuple" ? "use t.object" : "use a class with named subclasses, or t.keyedUnion",
    );
  }

  text(): string {
    const all = Array.from(this.declarations.values());
    const blocks = all.map(({ name, kind, attributes, bases, body, type }) => {
      const ancestors = type ? lineageOf(type).slice(1) : [];
      const base = ancestors.map((ancestor) => all.find((it) => it.type === ancestor)).find(Boolean);
      const lines = Array.from(body)
        .filter(([field]) => !base?.body.has(field))
        .map(([, line]) => `    ${line}`);
      const parents = (base ? [`global::${base.name}`] : []).concat(bases).join(", ");
      const head = `public ${type && contractOf(type).abstract ? "abstract " : ""}${kind === "enum" ? "" : "partial "}${kind} ${name.replace(/.*\./, "")}${parents && ` : ${parents}`}`;
      const block = [...attributes.map((attribute) => `[${attribute}]`), head, "{", ...lines, "}"];
      return (
        name.includes(".")
          ? [`namespace ${name.replace(/\.[^.]*$/, "")}`, "{", ...block.map((line) => `    ${line}`), "}"]
          : block
      ).join("\n");
    });
    return `// Written by \`twinpack export\`. The classes are partial, so add to them in another file.\n\n${blocks.join("\n\n")}\n`;
  }

  private declare(
    key: unknown,
    stem: string,
    kind: Declaration["kind"],
    type: Class | undefined,
    fill: (declaration: Declaration) => void,
  ): string {
    let declaration = this.declarations.get(key);
    if (!declaration) {
      this.declarations.set(
        key,
        (declaration = { name: unused(stem, this.names), kind, attributes: [], bases: [], body: new Map(), type }),
      );
      if (kind === "enum" || kind === "struct") this.valueTypes.add(`global::${declaration.name}`);
      fill(declaration);
    }
    return `global::${declaration.name}`;
  }

  private enumeration(
    { entries, isLiteral, isFlags }: Extract<Shape, { kind: "enum" }>,
    name: string,
  ): string | undefined {
    const values = entries.map(([, value]) => value).filter((value) => value !== null);
    const mark = values.length < entries.length ? "?" : "";
    if (values.every((value) => typeof value === "string")) return "string";
    if (values.every((value) => typeof value === "boolean")) return `bool${mark}`;
    if (isLiteral || !values.every(Number.isInteger))
      return values.every((value) => typeof value === "number") ? `double${mark}` : undefined;
    return this.declare(JSON.stringify(entries), pascalCase(name), "enum", undefined, ({ attributes, bases, body }) => {
      if (isFlags) attributes.push("System.Flags");
      if (values.some((value) => value !== ((value as number) | 0))) bases.push("long");
      for (const [member, value] of entries) body.set(member, `${identifier(member)} = ${value},`);
    });
  }

  private object(plan: ObjectPlan, hint: string, path: string): string {
    const { library } = this;
    const type = plan.class;
    const fields = plan.members.map(({ field }) => field).join();
    const unity =
      plan.isMath &&
      (Object.keys(MATH_CLASSES).find((name) => MATH_CLASSES[name] === type) ??
        { "x,y": "Vector2", "x,y,z": "Vector3", "x,y,z,w": /Quat/.test(type.name) ? "Quaternion" : "Vector4" }[fields]);
    const isQuantized = plan.members.some(({ serializer }) => serializer.shape?.kind === "quantized");
    // Newtonsoft follows the properties of Unity's own vectors in circles, so it gets plain ones.
    if (unity && !isQuantized && library !== "newtonsoft")
      return (this.valueTypes.add(`UnityEngine.${unity}`), `UnityEngine.${unity}`);
    const wireName = wireNameOf(type)?.split(".").map(identifier).join(".");
    const stem = plan.isMath
      ? `Twinpack.${isQuantized ? "Quantized" : ""}${unity || identifier(type.name)}`
      : (wireName ?? pascalCase(type === Object || !type.name ? hint : type.name));
    return this.declare(
      plan.isMath ? stem : plan.identity,
      stem,
      plan.isMath ? "struct" : "class",
      plan.isMath || type === Object ? undefined : type,
      ({ name, attributes, body }) => {
        const isKeyed = plan.isMath || (plan as Plan).source.members().some(({ key }) => key !== undefined);
        const own = name.replace(/.*\./, "");
        const taken = new Set([own]);
        attributes.push(
          {
            newtonsoft: "Newtonsoft.Json.JsonObject(Newtonsoft.Json.MemberSerialization.OptIn)",
            gamedevware: "System.Runtime.Serialization.DataContract",
            messagepack: "MessagePack.MessagePackObject",
          }[library],
        );
        for (const member of plan.members.filter(({ isWritten }) => isWritten)) {
          const { field, serializer, optional, nullable } = member;
          const declared = this.typeOf(serializer, own + pascalCase(field), `${path}.${field}`);
          const memberType = plan.isMath && declared === "double" ? "float" : declared;
          const key = escapeControls(JSON.stringify(member.key.text));
          const attribute = {
            newtonsoft: `Newtonsoft.Json.JsonProperty(${key}${optional && !nullable ? ", NullValueHandling = Newtonsoft.Json.NullValueHandling.Ignore" : ""})`,
            gamedevware: `System.Runtime.Serialization.DataMember(Name = ${key})`,
            messagepack: `MessagePack.Key(${isKeyed ? member.position : key})`,
          }[library];
          body.set(
            field,
            `[${attribute}] public ${memberType} ${unused(identifier(field), taken)}${optional || nullable ? "" : initializerOf(memberType)};`,
          );
        }
      },
    );
  }
}

/** What keeps a member that may not be null from starting as null. */
function initializerOf(type: string): string {
  if (type === "string") return ' = ""';
  if (type.endsWith("[]")) return ` = new ${type.slice(0, -1)}0]`;
  return /^System\.Collections\.Generic\.(List|HashSet|Dictionary)</.test(type) ? ` = new ${type}()` : "";
}

/** The C# classes of a model. Throws for a type that has no C# form. */
export function toCSharp({ roots }: Model, library: Library): string {
  const resolved = roots.map((root) => ({ ...root, serializer: plainContext(root.options).serializerFor(root.type) }));
  const exported = new Map<TypeSerializer, string>();
  for (const { name, type, versions, messageId } of roots)
    if (!versions && messageId === undefined)
      for (const { options } of roots) exported.set(plainContext(options).serializerFor(type), name);
  const builder = new CSharpBuilder(library, exported);
  for (const { name, serializer, messageId } of resolved)
    builder.typeOf(serializer, name + (messageId ?? ""), messageId === undefined ? name : `${name}[${messageId}]`);
  return builder.text();
}
