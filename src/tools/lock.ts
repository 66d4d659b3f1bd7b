import { plainContext } from "../api/plain.js";
import { contractOf, wireNameOf } from "../contracts/contract.js";
import type { SerializationHooks } from "../contracts/model.js";
import { typeInformationOf } from "../contracts/tagging.js";
import type { SerializationContext } from "../core/context.js";
import { TYPE_KEY } from "../core/envelope.js";
import { isObject } from "../core/properties.js";
import type { ObjectPlan, Variants } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Untyped } from "../core/type.js";
import type { SaveFormatOptions } from "../save/format.js";
import type { Model } from "./model.js";

// A lock describes what a model writes, as JSON for a game to commit.

/** A type: the name of one with no parts, or its kind and what it is made of. */
export type Described =
  string | { readonly kind: string; readonly of?: readonly Described[]; readonly [detail: string]: Untyped };

/** A member, by its name on the wire. */
export interface LockedMember {
  name: string;
  type: Described;
  /** Its field, if that has another name. */
  field?: string;
  position?: number;
  aliases?: readonly string[];
  required?: boolean;
  /** `"read"` for a deprecated one, `"written"` for a getter alone. */
  only?: "read" | "written";
}

/** A class or a `t.object`. */
export interface LockedObject {
  /** Its wire name and its aliases. */
  names?: string[];
  /** Whether its name is written even where it is declared. */
  isTagged?: boolean;
  abstract?: boolean;
  /** Whether its own code takes part in reading. */
  hasOwnCode?: boolean;
  isPositional?: boolean;
  members: LockedMember[];
  subclasses?: Record<string, Described>;
}

/** One export of a model. */
export interface LockedExport {
  kind: "type" | "save" | "protocol";
  version?: number;
  oldest?: number;
  /** The formats that its data may be in. */
  formats: ("json" | "msgpack")[];
  options: { strict?: boolean; references?: string; datePattern?: string; ignoresTags?: boolean };
  /** Its type under "", or those of its messages by id. */
  types: Record<string, Described>;
}

/** The whole file. */
export interface Lock {
  twinpackLock: 1;
  exports: Record<string, LockedExport>;
  objects: Record<string, LockedObject | Described>;
}

class LockBuilder {
  readonly objects: Lock["objects"] = {};
  private readonly ids = new Map<object, string>();

  /** `place` names a type that has no name of its own. */
  describe(serializer: TypeSerializer, context: SerializationContext, place: string): Described {
    const { shape } = serializer;
    if (!shape) return "custom";
    const { kind } = shape;
    const parts = (): Described[] => (shape.parts ?? []).map((part) => this.describe(part, context, place));
    switch (shape.kind) {
      case "integer":
        return { kind, min: shape.min, max: shape.max };
      case "quantized":
        return { kind, min: shape.min, max: shape.max, bits: shape.bits };
      case "enum":
        return shape.isLiteral
          ? { kind: "literal", values: shape.entries.map(([, value]) => value) }
          : {
              kind,
              entries: Object.fromEntries(shape.entries),
              as: shape.as,
              isFlags: shape.isFlags || undefined,
              hasFallback: shape.hasFallback || undefined,
            };
      case "leaf":
        return shape.parts
          ? { kind: shape.parts.length > 1 ? "entry" : "envelope", of: parts() }
          : shape.name.replace(/^an? /, "");
      case "lazy":
        return /^(object|union)$/.test(shape.target().shape?.kind ?? "")
          ? this.describe(shape.target(), context, place)
          : this.named(shape.target(), place, () => this.describe(shape.target(), context, place));
      case "check": {
        const { min, max, pattern, ...rest } = shape.rule;
        return {
          kind,
          of: parts(),
          ...rest,
          min: min?.toString(),
          max: max?.toString(),
          pattern: pattern?.toString(),
          isFunction: !Object.keys(shape.rule).length || undefined,
        };
      }
      case "convert":
        return { kind, name: shape.name, of: parts() };
      case "keyedUnion":
        return {
          kind,
          variants: Object.fromEntries(
            shape.keys.map((key, i) => [key, this.describe(shape.parts[i], context, `${place}.${key}`)]),
          ),
        };
      case "union":
        return this.named(shape.variants, place, (id) => ({
          kind,
          key: shape.variants.key,
          variants: this.variants(shape.variants, context, id),
        }));
      case "object": {
        const { plan, variants } = shape;
        return this.named(
          plan,
          plan.class === Object ? place : (wireNameOf(plan.class) ?? (plan.class.name || place)),
          (id) => this.object(plan, variants, context, id),
        );
      }
    }
    return shape.parts ? { kind, of: parts() } : kind;
  }

  private named(key: object, hint: string, build: (id: string) => LockedObject | Described): Described {
    let id = this.ids.get(key);
    if (id === undefined) {
      id = hint;
      for (let number = 2; id in this.objects; number++) id = `${hint} (${number})`;
      this.ids.set(key, id);
      this.objects[id] = "custom";
      this.objects[id] = build(id);
    }
    return `#${id}`;
  }

  private variants(variants: Variants, context: SerializationContext, place: string): Record<string, Described> {
    const sorted = variants.all().sort(([a], [b]) => (a < b ? -1 : 1));
    return Object.fromEntries(
      sorted.map(([name, variant]) => [name, this.describe(variant, context, `${place}.${name}`)]),
    );
  }

  private object(
    plan: ObjectPlan,
    variants: Variants | undefined,
    context: SerializationContext,
    id: string,
  ): LockedObject {
    const { name, aliases = [], abstract } = contractOf(plan.class);
    const members = plan.members.map(
      ({ key, field, position, aliases, required, isRead, isWritten, serializer }): LockedMember => ({
        name: key.text,
        field: field === key.text ? undefined : field,
        position: plan.isCompact ? position : undefined,
        aliases: aliases.length ? aliases : undefined,
        required: required || undefined,
        only: !isWritten ? "read" : isRead || plan.needsData ? undefined : "written",
        type: this.describe(serializer, context, `${id}.${field}`),
      }),
    );
    return {
      names: name === undefined ? undefined : [name, ...aliases],
      isTagged: plan.tag?.key.text === TYPE_KEY.text || undefined,
      abstract: abstract || undefined,
      hasOwnCode: !!(plan.class.prototype as SerializationHooks).onDeserializeMember || plan.needsData || undefined,
      isPositional: plan.isCompact || undefined,
      members,
      subclasses: variants?.areSeveral ? this.variants(variants, context, id) : undefined,
    };
  }
}

/** An id without the number that tells two descriptions of one name apart. */
export function baseNameOf(id: unknown): string {
  return String(id).replace(/ \(\d+\)$/, "");
}

/** A class is described once for each set of options. Where that made no difference, one description serves. */
function withoutRepeats(lock: Lock): Lock {
  const repeats = new Set(Object.keys(lock.objects).filter((id) => baseNameOf(id) !== id));
  const merged = (value: unknown): string =>
    JSON.stringify(value, (_, it) =>
      typeof it === "string" && it[0] === "#" && repeats.has(it.slice(1)) ? baseNameOf(it) : it,
    );
  for (let size = -1; size !== repeats.size;) {
    size = repeats.size;
    repeats.forEach((id) => merged(lock.objects[id]) === merged(lock.objects[baseNameOf(id)]) || repeats.delete(id));
  }
  repeats.forEach((id) => delete lock.objects[id]);
  return JSON.parse(merged(lock));
}

/** The lock of a model. It depends on nothing but what the model declares. */
export function lockOf({ roots }: Model): Lock {
  const builder = new LockBuilder();
  const exports: Lock["exports"] = {};
  for (const { name, type, options, versions, messageId } of roots) {
    const context = plainContext(options);
    const { strict, references, dateFormat } = context.options;
    const kind = versions ? "save" : messageId === undefined ? "type" : "protocol";
    exports[name] ??= {
      kind,
      version: versions?.current,
      oldest: versions?.oldest,
      formats: kind === "type" ? ["json", "msgpack"] : [(options as SaveFormatOptions).format ?? "msgpack"],
      options: {
        strict,
        references,
        datePattern: typeof dateFormat === "object" ? dateFormat.pattern : undefined,
        ignoresTags: typeInformationOf(context) === "never" || undefined,
      },
      types: {},
    };
    exports[name].types[messageId ?? ""] = builder.describe(
      context.serializerFor(type),
      context,
      messageId === undefined ? name : `${name}.${messageId}`,
    );
  }
  const objects = Object.fromEntries(Object.entries(builder.objects).sort(([a], [b]) => (a < b ? -1 : 1)));
  return withoutRepeats(JSON.parse(JSON.stringify({ twinpackLock: 1, exports, objects })));
}

/** A lock as text, with a line for each member, so that a change to the model is a small difference. */
export function lockText(value: unknown, indent = ""): string {
  if (!isObject(value) || !/"(members|types)":/.test(JSON.stringify(value))) {
    const isList = Array.isArray(value) && isObject(value[0]) && "name" in value[0];
    return isList
      ? `[\n${value.map((item) => `${indent}  ${JSON.stringify(item)}`).join(",\n")}\n${indent}]`
      : JSON.stringify(value);
  }
  const lines = Object.entries(value).map(
    ([key, item]) =>
      `${indent}  ${JSON.stringify(key)}: ${key === "members" && Array.isArray(item) && !item.length ? "[]" : lockText(item, `${indent}  `)}`,
  );
  return Array.isArray(value) ? JSON.stringify(value) : `{\n${lines.join(",\n")}\n${indent}}`;
}
