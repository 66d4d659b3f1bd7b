import type { SerializationContext } from "./context.js";
import { mismatch, type SerializationError } from "./errors.js";
import { checkOptions, type OptionRules } from "./option-rules.js";
import { type Fields, isObject } from "./properties.js";

/** How field names become member names. */
export type Naming = "asIs" | "camelCase" | "PascalCase" | "snake_case" | ((field: string) => string);

/** How `Date` and `DateTimeOffset` are written. A pattern uses .NET's letters. */
export type DateFormat = "iso" | "microsoft" | "unixMs" | { pattern: string };

/** Bounds on writing and reading alike. */
export interface Limits {
  /** How deeply objects and arrays may nest. Default 512. */
  maxDepth?: number;
  /** The size of one serialized value. Default 256 MiB. */
  maxBytes?: number;
}

/** What happens to a value that will not come back as it is. */
export type Losses = "warn" | "error" | "ignore" | ((loss: SerializationError) => void);

/** The settings of a context. In each list the default comes first. */
export interface ContextOptions {
  /** When `_type` is written. `"never"` also ignores it in input. */
  typeInformation?: "auto" | "always" | "never";
  /** MessagePack only: `"compact"` writes objects and vectors as arrays. */
  layout?: "map" | "compact";
  /** `"gamedevware"` writes what that C# library writes. */
  dialect?: "standard" | "gamedevware";
  /** The assembly that the `"gamedevware"` dialect names in `_type`. Default `"Assembly-CSharp"`. */
  assembly?: string;
  /** Reading MessagePack only: `"little"` is the format of GameDevWare.Serialization before 2.0. */
  endianness?: "big" | "little";
  /** JSON only: all on one line, a line per value, or indented lines. */
  formatting?: "none" | "lines" | "indented";
  /** A number of spaces, or the text of one level. Default 2. */
  indent?: number | string;
  /** Accept only RFC 8259, exact member names, and no quoted numbers beyond those that twinpack writes. */
  strict?: boolean;
  /** How field names become member names. */
  naming?: Naming;
  /** By default, names in JSON and numbers in MessagePack. */
  enums?: "name" | "number";
  /** By default, ISO 8601 in JSON and the timestamp extension in MessagePack. */
  dateFormat?: DateFormat;
  /** `"keep"` writes such members again when their object is saved. */
  unknownMembers?: "skip" | "error" | "keep";
  /** `"preserve"` keeps shared objects and cycles, as `$id` and `$ref`. */
  references?: "copy" | "preserve";
  /** Bounds on depth and size. */
  limits?: Limits;
  /** With `false`, `Function` is never touched. */
  codegen?: boolean;
  /** What happens to a value that will not come back as it is: one warning, an error, nothing, or your function. */
  losses?: Losses;
  /** How `t.any` reads an integer beyond ±2^53. `"number"` rounds it, as `JSON.parse` does. */
  largeIntegers?: "bigint" | "number";
}

/** The options of one call. They override those of `context`. */
export interface SerializationOptions extends ContextOptions {
  /** By default `SerializationContext.default`. */
  context?: SerializationContext;
}

/** Options with the limits filled in. Any other that is absent has its default. */
export type ResolvedOptions = Readonly<ContextOptions & { limits: Required<Limits> }>;

/** The options of a new context. */
export const DEFAULT_OPTIONS: ResolvedOptions = { limits: { maxDepth: 512, maxBytes: 268435456 } };

/** What each option of a call takes. */
export const OPTION_RULES: OptionRules = {
  context: "object",
  typeInformation: '"auto" | "always" | "never"',
  layout: '"map" | "compact"',
  dialect: '"standard" | "gamedevware"',
  assembly: "string",
  endianness: '"big" | "little"',
  formatting: '"none" | "lines" | "indented"',
  indent: "number | string",
  strict: "boolean",
  naming: '"asIs" | "camelCase" | "PascalCase" | "snake_case" | function',
  enums: '"name" | "number"',
  dateFormat: '"iso" | "microsoft" | "unixMs" | object',
  unknownMembers: '"skip" | "error" | "keep"',
  references: '"copy" | "preserve"',
  limits: "object",
  codegen: "boolean",
  losses: '"warn" | "error" | "ignore" | function',
  largeIntegers: '"bigint" | "number"',
};

const LIMIT_RULES: OptionRules = { maxDepth: "number", maxBytes: "number" };
const MISPLACED: OptionRules = { maxDepth: "in limits", maxBytes: "in limits", pattern: "in dateFormat" };

/** `base` with every defined option of `overrides`. A wrong one is an error, not a silent default. */
export function mergeOptions(base: ResolvedOptions, overrides: ContextOptions = {}): ResolvedOptions {
  const { limits, dateFormat, indent } = overrides;
  checkOptions(overrides, OPTION_RULES, MISPLACED);
  checkOptions(
    limits,
    LIMIT_RULES,
    Object.fromEntries(Object.keys(OPTION_RULES).map((name) => [name, "beside limits"])),
  );
  const merged: Fields = { ...base };
  for (const [name, value] of Object.entries(overrides))
    if (value !== undefined && name !== "context") merged[name] = value;
  if (isObject(dateFormat)) {
    const { pattern } = dateFormat;
    merged.dateFormat =
      pattern && typeof pattern === "string"
        ? { pattern }
        : mismatch("dateFormat: { pattern }", pattern, "unsupported");
  }
  if (typeof indent === "number" && !(indent >= 0 && indent < 1e4))
    mismatch("an indent of 0 or more", indent, "unsupported");
  const { maxDepth = base.limits.maxDepth, maxBytes = base.limits.maxBytes } = limits ?? {};
  for (const limit of [maxDepth, maxBytes]) if (!(limit >= 0)) mismatch("a limit of 0 or more", limit, "unsupported");
  return { ...merged, limits: { maxDepth, maxBytes } };
}

/** The keys that are no option here. They count for the identity, so that a misspelt one meets `mergeOptions`. */
function strayKeys(options: unknown, rules: OptionRules): string {
  let stray = typeof options;
  for (const key in options as Fields) if (!rules[key] && (options as Fields)[key] !== undefined) stray += key;
  return stray;
}

/** Everything that tells one set of options from another, as values that `===` can compare. */
export function optionsIdentity(options: ContextOptions): unknown[] {
  const { dateFormat, limits } = options;
  return [
    options.typeInformation,
    options.layout,
    options.dialect,
    options.assembly,
    options.endianness,
    options.formatting,
    options.indent,
    options.strict,
    options.naming,
    options.enums,
    options.unknownMembers,
    options.references,
    options.codegen,
    options.losses,
    options.largeIntegers,
    strayKeys(options, OPTION_RULES),
    strayKeys(limits, LIMIT_RULES),
    typeof dateFormat === "object" ? `/${dateFormat?.pattern}` : dateFormat,
    limits?.maxDepth,
    limits?.maxBytes,
  ];
}
