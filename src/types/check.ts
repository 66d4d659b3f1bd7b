import { GRAPH_KEY } from "../contracts/appearances.js";
import { ID_KEY, isEnvelope, VALUE_KEY } from "../core/envelope.js";
import { fail, outOfRange } from "../core/errors.js";
import { checkOptions, type OptionRules } from "../core/option-rules.js";
import { isObject, isPlainObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Rule } from "../core/shape.js";
import { ClosureSerializer } from "../core/type-serializer.js";
import type { Type, TypeDefinition } from "../core/type.js";
import { define } from "./define.js";

const RULE_RULES: OptionRules = {
  min: "number | bigint",
  max: "number | bigint",
  finite: "boolean",
  minLength: "number",
  maxLength: "number",
  pattern: "object",
};

function lengthOf(value: unknown): number | undefined {
  if (typeof value === "string") return value.length;
  if (isPlainObject(value)) return Object.keys(value).length;
  const { length, size, byteLength } = value as Record<string, number | undefined>;
  return length ?? size ?? byteLength;
}

function failOnLength(bound: string, length: number | string | undefined): never {
  fail("out-of-range", `Expected a length of ${bound} but found ${length}`);
}

function verifier({ min, max, finite, minLength = 0, maxLength = Infinity, pattern }: Rule): (value: unknown) => void {
  return (value) => {
    const number = value as number;
    if (min !== undefined && !(number >= min)) outOfRange(`at least ${min}`, value);
    if (max !== undefined && !(number <= max)) outOfRange(`at most ${max}`, value);
    if (finite && !isAllFinite(value)) outOfRange("a finite number", value);
    const length = minLength || maxLength < Infinity ? lengthOf(value) : 0;
    if (!((length as number) >= minLength)) failOnLength(`at least ${minLength}`, length);
    if (!((length as number) <= maxLength)) failOnLength(`at most ${maxLength}`, length);
    // `search` ignores the `lastIndex` that a global pattern carries from call to call.
    if (pattern && String(value).search(pattern) < 0) outOfRange(`text that matches ${pattern}`, value);
  };
}

/** Of a number, or of the components of a vector or a list. */
function isAllFinite(value: unknown): boolean {
  return isObject(value)
    ? Object.values(value).every((part) => typeof part !== "number" || isFinite(part))
    : typeof value !== "number" || isFinite(value);
}

/** Refuses a container with too many elements before any is built. Consumes nothing. */
function checkCount(reader: Reader, maxLength: number): void {
  const mark = reader.mark();
  if (reader.context.options.references === "preserve") {
    if (reader.peek() !== "object" || !reader.findMember(GRAPH_KEY)) reader.rewind(mark);
    if (isEnvelope(reader, ID_KEY)) reader.findMember(VALUE_KEY);
  }
  while (isEnvelope(reader)) reader.findMember(VALUE_KEY);
  const kind = reader.peek();
  const isArray = kind === "array";
  const count = isArray ? reader.beginArray() : kind === "object" ? reader.beginObject() : 0;
  // A `$ref` or `$shared` is one member, whatever it stands for.
  const most = isArray ? maxLength : Math.max(maxLength, 1);
  if (count > most) failOnLength(`at most ${maxLength}`, count);
  for (let i = 0; count < 0 && (isArray ? reader.hasElement(i, count) : reader.hasMember(i, count)); i++) {
    if (i >= most) failOnLength(`at most ${maxLength}`, "more");
    if (!isArray) reader.skip();
    reader.skip();
  }
  reader.rewind(mark);
}

/** The type with a rule, which is enforced both ways as `out-of-range`. Null and undefined are not put to it. */
export function check<T>(type: Type<T>, rule: Rule): TypeDefinition<T>;
export function check<T>(type: Type<T>, test: (value: T) => unknown, message?: string): TypeDefinition<T>;
export function check<T>(
  type: Type<T>,
  given: Rule | ((value: T) => unknown),
  message = "The value fails its check",
): TypeDefinition<T> {
  const rule = typeof given === "function" ? {} : given;
  checkOptions(rule, RULE_RULES);
  const test =
    typeof given === "function"
      ? (value: unknown) => given(value as T) || fail("out-of-range", message)
      : verifier(rule);
  const verify = (value: unknown): void => void (value === null || value === undefined || test(value));
  return define("check", (context) => {
    const inner = context.serializerFor<unknown>(type);
    /** Each shared object is checked once per input, however many a `$ref` leads to it. */
    const checked = new WeakMap<object, unknown>();
    const read = (reader: Reader, target?: unknown): unknown => {
      if (rule.maxLength !== undefined && !inner.shape?.kind.match(/string|object|convert/))
        checkCount(reader, rule.maxLength);
      const value = target === undefined ? inner.deserialize(reader) : inner.deserializeInto(reader, target);
      if (!reader.references || !isObject(value)) verify(value);
      else if (checked.get(value) !== reader.references) {
        checked.set(value, reader.references);
        reader.references.whenFilled(() => verify(value));
      }
      return value;
    };
    return new ClosureSerializer<unknown>(
      {
        serialize(writer, value) {
          // The type comes first, so that a value of the wrong kind is called that.
          inner.serialize(writer, value);
          verify(value);
          // What is read back has to pass too.
          if (inner.shape?.kind === "float32") verify(Math.fround(value as number));
        },
        deserialize: read,
        deserializeInto: read,
      },
      { kind: "check", parts: [inner], rule, verify },
    );
  });
}
