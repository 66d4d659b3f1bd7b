import type { SerializationContext } from "../core/context.js";
import { mismatch, outOfRange } from "../core/errors.js";
import { parseNumeric, WORD_RANGE } from "../core/numbers.js";
import { checkOptions } from "../core/option-rules.js";
import type { Reader } from "../core/reader.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import { TypeDefinition } from "../core/type.js";
import { defineLeaf } from "./define.js";

/** A TypeScript enum, or an object like one. */
export type EnumObject = Readonly<Record<string, string | number>>;

/** Overrides the `enums` option for one type. */
export interface EnumOptions<T = unknown> {
  as?: "name" | "number";
  /** What an unknown name reads as, in place of an `out-of-range` error. */
  fallback?: T;
}

/** A type made by `t.enum` or `t.flags`. A factory can tell it by `instanceof`. */
export class EnumType<T = unknown> extends TypeDefinition<T> {
  constructor(
    kind: "enum" | "flags",
    /** The enum itself. */
    readonly values: EnumObject,
    private readonly options: EnumOptions = {},
  ) {
    super(kind, (context) => enumSerializer(context, values, kind === "flags", options));
    checkOptions(options, { as: '"name" | "number"', fallback: "string | number" });
  }

  /** The same type, written by name or by number. */
  as(form: "name" | "number"): EnumType<T> {
    return new EnumType(this.kind as "enum" | "flags", this.values, { ...this.options, as: form });
  }
}

/** A numeric or string enum. A number that has no name is kept, as in C#. */
export function enumeration<E extends EnumObject>(values: E, options?: EnumOptions<E[keyof E]>): EnumType<E[keyof E]> {
  return new EnumType("enum", values, options);
}

/** A numeric enum of bits. By name it is written as `"A, B"`. */
export function flags<E extends EnumObject>(values: E, options?: EnumOptions<E[keyof E]>): EnumType<E[keyof E]> {
  return new EnumType("flags", values, options);
}

/** `|` for flags of up to 53 bits. Bit 31 makes the result negative only if the enum spells it so. */
function combineFlags(parts: number[]): number {
  const low = parts.reduce((all, bits) => all | bits, 0);
  if (parts.some((bits) => bits < 0) && parts.every((bits) => bits < WORD_RANGE)) return low;
  return parts.reduce((all, bits) => all | (bits / WORD_RANGE), 0) * WORD_RANGE + (low >>> 0);
}

/** The names that make up the value, widest first as in C#, or the number if they do not. */
function flagNames(value: number, entries: [string, unknown][]): string {
  const names: string[] = [];
  let named = 0;
  for (const [name, bits] of (entries as [string, number][]).slice().sort((a, b) => b[1] - a[1])) {
    const withBits = combineFlags([named, bits]);
    if (!Number.isSafeInteger(bits) || withBits === named || combineFlags([value, bits]) !== value) continue;
    names.unshift(name);
    named = withBits;
  }
  return names.length && named === value ? names.join(", ") : String(value);
}

function enumSerializer(
  context: SerializationContext,
  values: EnumObject,
  isFlags: boolean,
  { as = context.options.enums, fallback }: EnumOptions,
): TypeSerializer {
  const { strict } = context.options;
  // A numeric enum also maps each number back to its name; those entries are not members.
  const entries = Object.entries(values).filter(
    ([name, value]) => typeof value === "number" || typeof values[value] !== "number" || String(+name) !== name,
  );
  const nameOf = new Map(entries.map(([name, value]) => [value, name] as const).reverse());
  const byName = new Map(entries);
  const byLowerName = new Map(entries.map(([name, value]) => [name.toLowerCase(), value]));
  const isNumeric = entries.some(([, value]) => typeof value === "number");
  const expected = `one of ${entries
    .slice(0, 8)
    .map(([name]) => name)
    .join(", ")}${entries.length > 8 ? ", …" : ""}`;

  const check = (value: unknown): string | number => {
    if ((isNumeric && Number.isSafeInteger(value)) || nameOf.has(value as number)) return value as string | number;
    return typeof value === "string" || typeof value === "bigint"
      ? outOfRange(expected, value)
      : mismatch(expected, value);
  };
  const parseName = (name: string): string | number =>
    nameOf.has(name)
      ? name
      : (byName.get(name) ??
        (strict ? undefined : byLowerName.get(name.toLowerCase())) ??
        check(parseNumeric(name) ?? fallback ?? name));
  const parseFlags = (text: string): number => {
    const parts = text.split(/[,|]/).map((name) => parseName(name.trim()) as number);
    // Beyond 53 bits a number holds one flag, but would round a combination.
    const isExact = parts.every((bits) => Number.isSafeInteger(bits));
    return isExact ? combineFlags(parts) : outOfRange("flags that combine within 53 bits", text);
  };
  if (fallback !== undefined) check(fallback);
  const parse = (text: string): string | number => (isFlags && /[,|]/.test(text) ? parseFlags(text) : parseName(text));

  return new ClosureSerializer<unknown>(
    {
      serialize(writer, unchecked) {
        const value = check(unchecked);
        if (typeof value === "string") writer.writeString(value);
        else if (as ? as === "number" : !writer.isText) writer.writeNumber(value + 0);
        else writer.writeString(nameOf.get(value) ?? (isFlags ? flagNames(value, entries) : String(value)));
      },
      deserialize: (reader) =>
        reader.peek() === "string" ? parse(reader.readString()) : check(reader.readNumeric(expected)),
    },
    { kind: "enum", entries, as, takesAnyInteger: isNumeric, isFlags, hasFallback: fallback !== undefined },
  );
}

/** What `t.literal` can list. */
export type Literal = string | number | boolean | null;

function readLiteral(reader: Reader, expected: string): Literal {
  const kind = reader.peek();
  if (kind === "number") return reader.readNumber();
  return kind === "boolean" ? reader.readBoolean() : reader.tryReadNull() ? null : reader.readString(expected);
}

/** One of the listed values. */
export function literal<V extends Literal[]>(...values: V): TypeDefinition<V[number]> {
  const expected = values.map((value) => JSON.stringify(value)).join(" or ");
  const check = (value: Literal): Literal => (values.includes(value) ? value : mismatch(expected, value));
  return defineLeaf<Literal>(
    "literal",
    {
      serialize: (writer, value) => writer.write(check(value)),
      deserialize: (reader) => check(readLiteral(reader, expected)),
    },
    { kind: "enum", entries: values.map((value) => [String(value), value]), as: "number", isLiteral: true },
  );
}
