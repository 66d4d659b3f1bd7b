import type { SerializationContext } from "../core/context.js";
import { TYPE_KEY } from "../core/envelope.js";
import { MAX_EXACT } from "../core/numbers.js";
import type { Fields } from "../core/objects.js";
import type { SerializerFunctions, TypeSerializer } from "../core/type-serializer.js";
import { codeUnitAt } from "../core/utf8.js";
import { BACKSLASH, CLOSE_BRACE, OPEN_BRACE, POINT, QUOTE, ZERO } from "../json/characters.js";
import { JsonReader } from "../json/reader.js";
import { JsonWriter } from "../json/writer.js";

// No JavaScript beats the engine's own JSON on untyped data. It is used where a check shows that it gives what
// `t.any` would.

function stringifiesAlike(value: unknown, depthLeft: number): boolean {
  if (typeof value === "number") return Math.abs(value) <= MAX_EXACT && !Object.is(value, -0);
  if (typeof value !== "object" || !value)
    return typeof value === "string" || typeof value === "boolean" || value === null;
  if (!depthLeft) return false;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (!stringifiesAlike(value[i], depthLeft - 1)) return false;
    return value.constructor === Array;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const key in value)
    if (key === TYPE_KEY.text || !stringifiesAlike((value as Fields)[key], depthLeft - 1)) return false;
  return true;
}

/** Looked at before parsing, because `JSON.parse` would spend any amount of memory on nesting. */
function parsesAlike(text: string, maxDepth: number): boolean {
  if (text.includes(`"${TYPE_KEY.text}"`) || /\\u00[5-7]/.test(text)) return false;
  const { length } = text;
  for (let pos = 0, depth = 0, digitsLeft = 15; pos < length; pos++) {
    let code = codeUnitAt.call(text, pos);
    if ((code - ZERO) >>> 0 < 10) {
      // An integer that may be beyond 2^53, or an exponent that may overflow.
      if (--digitsLeft < 0) return false;
      continue;
    }
    digitsLeft = code === POINT ? 99 : (code | 32) === 0x65 || code === 0x2b ? 2 : 15;
    if (code === QUOTE)
      while (++pos < length && (code = codeUnitAt.call(text, pos)) !== QUOTE) pos += code === BACKSLASH ? 1 : 0;
    else if ((code | 32) === CLOSE_BRACE) depth--;
    else if ((code | 32) === OPEN_BRACE && ++depth > maxDepth) return false;
  }
  return true;
}

/** Recursion stops here even if `limits.maxDepth` allows more. */
const DEEPEST_NATIVE = 512;

/** The JSON fast paths that are written by hand. */
export function jsonClosures(
  slow: TypeSerializer,
  { options }: SerializationContext,
): SerializerFunctions<unknown> | undefined {
  if (slow.shape?.kind !== "any") return undefined;
  const maxDepth = Math.min(options.limits.maxDepth, DEEPEST_NATIVE);
  const isOneLine = (options.formatting ?? "none") === "none";
  return {
    serialize(writer, value) {
      const isWhole = writer instanceof JsonWriter && isOneLine && !writer.depth && !writer.sink;
      const text = isWhole && !("toJSON" in []) && stringifiesAlike(value, maxDepth) && JSON.stringify(value);
      // Half of a surrogate pair comes out as an escape.
      if (text && !text.includes("\\ud")) writer.writeRaw(text);
      else slow.serialize(writer, value);
    },
    deserialize(reader) {
      if (reader instanceof JsonReader && !reader.pos && parsesAlike(reader.text, maxDepth)) {
        try {
          const value: unknown = JSON.parse(reader.text);
          reader.pos = reader.text.length;
          return value;
        } catch {
          // The reader knows more syntax, and says where a fault is.
        }
      }
      return slow.deserialize(reader);
    },
    deserializeInto: (reader, target) => slow.deserializeInto(reader, target),
  };
}
