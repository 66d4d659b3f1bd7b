import { plainContext } from "../api/plain.js";
import { contractOf } from "../contracts/contract.js";
import { typeInformationOf } from "../contracts/tagging.js";
import type { SerializationContext } from "../core/context.js";
import { ESCAPE_NAME } from "../core/envelope.js";
import type { SerializationOptions } from "../core/options.js";
import { setOwn } from "../core/properties.js";
import { isPrimitive, type ObjectPlan, type Rule, type Shape, unwrapped } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Type } from "../core/type.js";
import { anyOfNames, enumSchema, integers, type JsonSchema, leafSchema, text, tupleOf } from "./leaf-schemas.js";

export type { JsonSchema } from "./leaf-schemas.js";

const LARGEST_FLOAT32 = 3.4028235e38;

function objectWith(properties: Record<string, JsonSchema>): JsonSchema {
  return { type: "object", properties, required: Object.keys(properties) };
}

/** The keywords of a `t.check`, as far as the value is what is written. */
function ruleSchema({ min, max, finite, minLength, maxLength, pattern }: Rule, shape: Shape | undefined): JsonSchema {
  const bounds = (low: string, least: unknown, high: string, most: unknown): JsonSchema => ({
    ...(isFinite(Number(least)) && { [low]: Number(least) }),
    ...(isFinite(Number(most)) && { [high]: Number(most) }),
  });
  const kind = shape?.kind ?? "";
  if (/^(integer|number|float\d*)$/.test(kind)) {
    const infinities = [!finite && max === undefined && "Infinity", !finite && min === undefined && "-Infinity"].filter(
      Boolean,
    );
    const range = { type: "number", ...bounds("minimum", min, "maximum", max) };
    return min === undefined && max === undefined && !finite
      ? {}
      : infinities.length
        ? { anyOf: [range, { enum: infinities }] }
        : range;
  }
  if (/^(array|set|collection|tuple)$/.test(kind))
    return { type: "array", ...bounds("minItems", minLength, "maxItems", maxLength) };
  if (kind === "map" || kind === "record")
    return {
      anyOf: [
        { type: "object", ...bounds("minProperties", minLength, "maxProperties", maxLength) },
        { type: "array", ...bounds("minItems", minLength, "maxItems", maxLength) },
      ],
    };
  if (kind !== "string") return {};
  // A schema counts characters, and a rule UTF-16 code units.
  const least = minLength && {
    anyOf: [{ minLength }, { minLength: Math.ceil(minLength / 2), pattern: "[^\\u0000-\\uffff]" }],
  };
  return {
    type: "string",
    ...least,
    ...bounds("", undefined, "maxLength", maxLength),
    ...(pattern && isPortable(pattern) && { pattern: pattern.source }),
  };
}

/** A schema's patterns are in Unicode mode, and have no flags. */
function isPortable({ source, flags }: RegExp): boolean {
  try {
    return !/[imsy]/.test(flags) && !!new RegExp(source, "u");
  } catch {
    return false;
  }
}

/** Builds the schemas of one document, which share their definitions. */
export class SchemaBuilder {
  readonly definitions: Record<string, JsonSchema> = {};
  private readonly names = new Map<object, string>();

  /** The schema of a whole document of this type. */
  root(type: Type, options?: SerializationOptions): JsonSchema {
    const context = plainContext(options);
    const serializer = context.serializerFor(type);
    const { shape } = unwrapped(serializer);
    const schema = this.of(serializer, context);
    if (shape?.kind !== "record" && shape?.kind !== "map") return schema;
    return {
      anyOf: [
        schema,
        { ...objectWith({ $schema: { type: "string" } }), additionalProperties: this.of(shape.parts[1], context) },
      ],
    };
  }

  private define(key: object, hint: string, build: () => JsonSchema): JsonSchema {
    let name = this.names.get(key);
    if (name === undefined) {
      const stem = hint.replace(/[^\w.-]/g, "_") || "Object";
      name = stem;
      for (let number = 2; name in this.definitions; number++) name = stem + number;
      this.names.set(key, name);
      this.definitions[name] = {};
      this.definitions[name] = build();
    }
    return { $ref: `#/$defs/${name}` };
  }

  private of(serializer: TypeSerializer, context: SerializationContext): JsonSchema {
    const { shape } = serializer;
    const schema = shape ? this.ofShape(shape, context) : {};
    const mayBeShared =
      context.options.references === "preserve" &&
      !isPrimitive(serializer) &&
      !/^(nullable|optional|check)$/.test(shape?.kind ?? "");
    const labelled = [{ $ref: {} }, { $id: {} }, { $graph: {} }, { $shared: {} }] as Record<string, JsonSchema>[];
    // What stands behind a reference is not checked, but for the members of an object.
    const wrappers = labelled.map((label) =>
      objectWith(label.$id && /^(object|union)$/.test(shape?.kind ?? "") ? { ...label, $value: {} } : label),
    );
    return mayBeShared ? { anyOf: [schema, ...wrappers] } : schema;
  }

  private ofShape(shape: Shape, context: SerializationContext): JsonSchema {
    const parts = (): JsonSchema[] => (shape.parts ?? []).map((part) => this.of(part, context));
    const notFinite = { enum: ["NaN", "Infinity", "-Infinity"] };
    const large = context.options.dialect === "gamedevware" ? [text("\\d(\\.\\d+)?E\\+\\d+")] : [];
    switch (shape.kind) {
      case "any":
        return {};
      case "boolean":
      case "string":
        return { type: shape.kind };
      case "integer":
        return integers(shape.min, shape.max);
      case "quantized":
        return { ...integers(0, Math.pow(2, shape.bits) - 1), description: `A step from ${shape.min} to ${shape.max}` };
      case "float32":
        return {
          anyOf: [{ type: "number", minimum: -LARGEST_FLOAT32, maximum: LARGEST_FLOAT32 }, notFinite, ...large],
        };
      case "number":
      case "float":
      case "float64":
        return { anyOf: [{ type: "number" }, notFinite, ...large] };
      case "enum":
        return enumSchema(shape);
      case "lazy":
        return this.define(shape.target(), "Recursive", () => this.of(shape.target(), context));
      case "nullable":
      case "optional":
        return { anyOf: [parts()[0], { type: "null" }] };
      case "convert":
        return parts()[0];
      case "check": {
        const rule = ruleSchema(shape.rule, unwrapped(shape.parts[0]).shape);
        const isSkipped =
          !Object.keys(rule).length || (context.options.references === "preserve" && !isPrimitive(shape.parts[0]));
        return isSkipped ? parts()[0] : { allOf: [parts()[0], { anyOf: [rule, { type: "null" }] }] };
      }
      case "array":
      case "set":
      case "collection":
        return { type: "array", items: parts()[0] };
      case "tuple":
        return tupleOf(...parts());
      case "map":
      case "record": {
        const [keys, values] = parts();
        const entries = { type: "object", additionalProperties: values };
        const asObject = { ...entries, not: { required: ["_type", "$value"] } };
        const asPairs = { type: "array", items: tupleOf(keys, values) };
        const escaped = objectWith({ _type: { const: ESCAPE_NAME }, $value: entries });
        const keyKind = shape.parts[0].shape?.kind;
        return keyKind === "string"
          ? { anyOf: [asObject, escaped] }
          : keyKind === "any"
            ? { anyOf: [asObject, asPairs, escaped] }
            : asPairs;
      }
      case "oneOf":
        return { anyOf: [...parts(), objectWith({ _type: text("\\$is:\\w+"), $value: { anyOf: parts() } })] };
      case "keyedUnion":
        return { anyOf: parts().map((part, i) => tupleOf({ const: shape.keys[i] }, part)) };
      case "leaf":
        if (shape.list) return this.of(shape.list.serializer, context);
        if (shape.name === "entry" && shape.parts?.length === 2)
          return objectWith({ Key: parts()[0], Value: parts()[1] });
        return shape.parts ? objectWith({ $value: parts()[0] }) : leafSchema(shape.name, context.options);
      case "union":
        return this.define(shape.variants, "Union", () => ({
          anyOf: shape.variants.all().map(([name, variant]) => ({
            allOf: [objectWith({ [shape.variants.key]: tagSchema(name) }), this.of(variant, context)],
          })),
        }));
      case "object": {
        const { plan, variants } = shape;
        if (!variants?.areSeveral) return this.object(plan, context);
        const named = (): JsonSchema[] =>
          variants.all().map(([name, variant]) => ({
            allOf: [objectWith({ _type: typeSchema([name]) }), this.of(variant, context)],
          }));
        return this.define(variants, `Any${plan.class.name}`, () => ({
          anyOf: [this.object(plan, context, true), ...named()],
        }));
      }
    }
  }

  private object(plan: ObjectPlan, context: SerializationContext, hasSubclasses?: boolean): JsonSchema {
    const { abstract, name, aliases = [] } = contractOf(plan.class);
    return this.define(plan, plan.class.name, () => {
      if (abstract) return { not: {} };
      const properties: Record<string, JsonSchema> = {};
      const needs: JsonSchema[] = [];
      for (const member of plan.members) {
        const schema = member.isRead ? this.of(member.serializer, context) : {};
        for (const alias of member.aliases) setOwn(properties, alias, { ...schema, deprecated: true });
        setOwn(properties, member.key.text, member.isWritten ? schema : { ...schema, deprecated: true });
        const names = [member.key.text, ...member.aliases];
        if (member.required)
          needs.push(names.length > 1 ? { anyOf: names.map((it) => ({ required: [it] })) } : { required: names });
      }
      if (typeInformationOf(context) !== "never" && (name !== undefined || hasSubclasses))
        properties._type = name === undefined ? { not: {} } : typeSchema([name, ...aliases]);
      for (const label of ["$value", "$ref", "$graph"]) properties[label] ??= { not: {} };
      const isClosed = context.options.unknownMembers === "error" && plan.readsOnlyMembers;
      if (isClosed)
        for (const label of ["$schema", "$fields", "$id", "_type", plan.tag?.key.text ?? "_type"])
          properties[label] ??= {};
      const [required, alternatives] = [needs.flatMap((it) => it.required ?? []), needs.filter((it) => it.anyOf)];
      return {
        type: "object",
        properties,
        ...(required.length && { required }),
        ...(alternatives.length && { allOf: alternatives }),
        ...(isClosed && { additionalProperties: false }),
      };
    });
  }
}

/** A `_type`, with or without its assembly. */
function typeSchema(names: string[]): JsonSchema {
  return {
    anyOf: [{ enum: names }, text(`${anyOfNames(names)}, .+`)],
  };
}

/** A union's tag may be written as the number or the boolean that it spells. */
function tagSchema(name: string): JsonSchema {
  return /^(true|false)$/.test(name) || String(+name) === name
    ? { enum: [name, name === "true" || (name !== "false" && +name)] }
    : { const: name };
}

/** A whole schema from its root and its definitions. */
export function schemaDocument(root: JsonSchema, $defs: Record<string, JsonSchema>): JsonSchema {
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...root,
    ...(Object.keys($defs).length && { $defs }),
  };
}

/** JSON Schema 2020-12 of what `Json` writes for a type. It is stricter than the reader, which takes other spellings too. */
export function toJsonSchema(type: Type, options?: SerializationOptions): JsonSchema {
  const builder = new SchemaBuilder();
  return schemaDocument(builder.root(type, options), builder.definitions);
}
