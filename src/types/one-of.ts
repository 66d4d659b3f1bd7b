import { peekTag } from "../contracts/tagging.js";
import { builtInName } from "../core/bytes.js";
import { isEnvelope, readEnvelope, TYPE_KEY, writeEnvelope } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { MAX_EXACT } from "../core/numbers.js";
import { isDate, isMap, isObject, isSet } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { admits, unwrapped } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Infer, Type, TypeDefinition } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { define } from "./define.js";

/** One type of a `t.oneOf`, and how it shows in a program and on the wire. */
interface Alternative {
  readonly serializer: TypeSerializer;
  /** Its kinds of value in a program. */
  readonly kinds: readonly string[];
  /** The kinds that some format or option writes for it. */
  readonly written: readonly string[];
}

/** With a kind after it, names the envelope of a value that would otherwise be taken for another alternative. */
const ENVELOPE_PREFIX = "$is:";

function kindOfValue(value: unknown): string {
  if (!isObject(value)) return value === null ? "null" : typeof value;
  return Array.isArray(value)
    ? "array"
    : isDate(value) || isMap(value) || isSet(value) || ArrayBuffer.isView(value)
      ? builtInName(value)
      : "object";
}

function describe(serializer: TypeSerializer): [kinds: string[], written: string[]] {
  const { shape } = unwrapped(serializer);
  switch (shape?.kind) {
    case "boolean":
    case "string":
      return [[shape.kind], [shape.kind]];
    case "integer":
    case "quantized":
    case "number":
    case "float":
    case "float32":
    case "float64":
      return [["number"], ["number", "string"]];
    case "enum": {
      const kinds = Array.from(new Set(shape.entries.map(([, value]) => kindOfValue(value))));
      return [kinds, shape.isLiteral ? kinds : kinds.concat("string")];
    }
    case "array":
    case "tuple":
      return [["array"], ["array"]];
    case "set":
      return [["Set"], ["array"]];
    case "map":
      return [["Map"], ["object", "array"]];
    case "record":
    case "union":
      return [["object"], ["object"]];
    case "keyedUnion":
      return [["object"], ["array"]];
    case "object":
      return [["object"], ["object", "array"]];
    case "leaf": {
      const { name } = shape;
      const kind =
        name === "char"
          ? "string"
          : /int64$/.test(name)
            ? "bigint"
            : name === "bytes"
              ? "Uint8Array"
              : /^Date$|Array$/.test(name)
                ? name
                : name === "entry"
                  ? "array"
                  : "object";
      return [
        [kind],
        kind === "string"
          ? [kind]
          : [
              "string",
              "number",
              "bytes",
              "extension",
              /Array$/.test(name) ? "array" : name === "entry" ? "object" : "",
            ],
      ];
    }
  }
  return fail("unsupported", "t.oneOf cannot tell the kind of t.any, t.oneOf, a conversion or a custom serializer");
}

/** A union told apart by the kind of value, such as `string | number`. Two types of one kind are an error. */
export function oneOf<E extends Type[]>(...types: E): TypeDefinition<Infer<E[number]>> {
  return define("oneOf", (context) => {
    const parts = types.map((type) => context.serializerFor(type));
    // A recursive type is known only once it has been resolved, so the alternatives are looked at on first use.
    let known: Map<string, Alternative> | undefined;
    const byKind = (): Map<string, Alternative> => {
      if (known) return known;
      const found = new Map<string, Alternative>();
      for (const serializer of parts) {
        const [own, written] = describe(serializer);
        const kinds = own
          .filter((kind) => kind !== "null")
          .concat(admits(serializer, "nullable") ? "null" : [], admits(serializer, "optional") ? "undefined" : []);
        for (const kind of kinds) {
          if (found.has(kind))
            fail("unsupported", `Two types of a t.oneOf are of the kind ${kind}; use t.union or t.literal`);
          found.set(kind, { serializer, kinds, written });
        }
      }
      return (known = found);
    };
    const expected = (): string => Array.from(byKind().keys()).join(" or ");
    /** The alternative that takes this kind of input. */
    const readerOf = (kind: string): Alternative | undefined =>
      byKind().get(kind) ??
      (kind === "null"
        ? byKind().get("undefined")
        : Array.from(byKind().values()).find(({ written }) => written.includes(kind)));

    /** Whether the value might be written as a kind that another alternative would read. */
    const needsEnvelope = (writer: Writer, value: unknown, alternative: Alternative): boolean => {
      const { shape } = unwrapped(alternative.serializer);
      if (isObject(value) && context.options.references === "preserve") return true;
      if (typeof value === "number" && shape?.kind !== "enum" && Math.abs(value) < MAX_EXACT) return false;
      if (shape?.kind === "object" && (writer.isText || !shape.plan.isCompact)) return false;
      return (
        value !== null &&
        value !== undefined &&
        alternative.written.some((kind) => kind && readerOf(kind) !== alternative)
      );
    };
    const read = (reader: Reader, target?: unknown): unknown => {
      const name = isEnvelope(reader) && peekTag(reader, TYPE_KEY);
      const named = name && name.startsWith(ENVELOPE_PREFIX) && byKind().get(name.slice(ENVELOPE_PREFIX.length));
      if (named) return readEnvelope(reader, () => named.serializer.deserializeInto(reader, target));
      return (readerOf(reader.peek()) ?? reader.unexpected(expected())).serializer.deserializeInto(reader, target);
    };
    if (!parts.some(({ shape }) => shape?.kind === "lazy")) byKind();
    return new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          const kind = kindOfValue(value);
          const alternative = byKind().get(kind) ?? mismatch(expected(), value);
          const write = (): void => alternative.serializer.serialize(writer, value);
          if (needsEnvelope(writer, value, alternative)) writeEnvelope(writer, TYPE_KEY, ENVELOPE_PREFIX + kind, write);
          else write();
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "oneOf", parts },
    );
  });
}
