import { MAX_EXACT } from "../core/numbers.js";
import type { ResolvedOptions } from "../core/options.js";
import type { Shape } from "../core/shape.js";
import { MAX_DATE_MS } from "../core/timestamp.js";
import type { Untyped } from "../core/type.js";

/** A JSON Schema, or a part of one. */
export type JsonSchema = { [keyword: string]: Untyped };

/** Text that matches a regular expression as a whole. */
export function text(pattern: string): JsonSchema {
  return { type: "string", pattern: `^(${pattern})$` };
}

/** The pattern of any one of these texts. */
export function anyOfNames(names: readonly string[]): string {
  return `(${names.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join("|")})`;
}

/** An integer in a range. */
export function integers(minimum: number, maximum: number): JsonSchema {
  return { type: "integer", minimum, maximum };
}

/** An array with a schema for each place. */
export function tupleOf(...prefixItems: JsonSchema[]): JsonSchema {
  return { type: "array", ...(prefixItems.length && { prefixItems }), minItems: prefixItems.length, items: false };
}

const DAY = "(0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31|02-29";
const AFTER_YEAR = `-(${DAY})(T([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d+)?)?(Z|[+-]([01]\\d|2[0-3]):[0-5]\\d)?)?`;
const BASE64 = "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?";

/** The pattern of the decimal digits from 0 to `limit`. */
function digitsUpTo(limit: string): string {
  const below = limit
    .split("")
    .flatMap((digit, i) =>
      digit === "0" ? [] : [`${limit.slice(0, i)}[0-${+digit - 1}]\\d{${limit.length - i - 1}}`],
    );
  return `(${[`\\d{1,${limit.length - 1}}`].concat(below, limit).join("|")})`;
}

/** Beyond ±2^53, a 64-bit integer is in quotes. */
function longIntegers(isSigned: boolean): JsonSchema {
  const digits = isSigned
    ? `-?${digitsUpTo("9223372036854775807")}|-9223372036854775808`
    : digitsUpTo("18446744073709551615");
  return { anyOf: [integers(isSigned ? -MAX_EXACT : 0, MAX_EXACT), text(digits)] };
}

/** The schema of a type with no parts, by the name in its shape. */
export function leafSchema(name: string, { dateFormat, dialect }: ResolvedOptions): JsonSchema {
  switch (name) {
    case "char":
      return text("[\\u0000-\\uffff]");
    case "int64":
    case "a TimeSpan":
      return longIntegers(true);
    case "uint64":
      return longIntegers(false);
    case "bytes":
    case "ArrayBuffer":
    case "Uint8ClampedArray":
      return text(BASE64);
    case "a Guid":
      return text("[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}");
    case "a Decimal":
      return dialect === "gamedevware"
        ? { anyOf: [{ type: "number" }, text("\\d+(\\.\\d+)?")] }
        : text(`-?${digitsUpTo("79228162514264337593543950335")}(\\.\\d{1,28})?`);
    case "a Version":
      return text("\\d{1,10}(\\.\\d{1,10}){1,3}");
    case "a Uri":
      return { type: "string" };
    case "a URL":
      return text("[a-zA-Z][a-zA-Z0-9+.-]*:.*");
    case "an extension":
      return tupleOf(integers(-128, 127), text(BASE64));
    case "Date":
    case "DateTimeOffset":
      if (dateFormat === "unixMs") return integers(-MAX_DATE_MS, MAX_DATE_MS);
      return typeof dateFormat === "object"
        ? { type: "string" }
        : text(
            dateFormat === "microsoft"
              ? "/Date\\(-?\\d+([+-]\\d{4})?\\)/"
              : (name === "Date" ? "(\\d{4}|[+-]\\d{6})" : "(?!0000)\\d{4}") + AFTER_YEAR,
          );
  }
  return {};
}

/** The schema of an enum or a literal. An editor offers the names. */
export function enumSchema({
  entries,
  isLiteral,
  isFlags,
  takesAnyInteger,
  hasFallback,
}: Extract<Shape, { kind: "enum" }>): JsonSchema {
  const listed = {
    enum: Array.from(new Set(entries.map(([name, value]) => (isLiteral || typeof value === "string" ? value : name)))),
  };
  const name = anyOfNames(entries.map(([name]) => name));
  const others = [
    hasFallback && { type: "string" },
    takesAnyInteger && integers(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
    takesAnyInteger && text(`-?${digitsUpTo("9007199254740991")}${isFlags ? `|${name}(, ?${name})+` : ""}`),
  ].filter(Boolean);
  return others.length ? { anyOf: [listed, ...others] } : listed;
}
