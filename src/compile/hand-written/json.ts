import type { SerializationContext } from "../../core/context.js";
import { TYPE_KEY } from "../../core/envelope.js";
import { MAX_EXACT } from "../../core/numbers.js";
import type { Fields } from "../../core/properties.js";
import type { SerializerFunctions, TypeSerializer } from "../../core/type-serializer.js";
import { BACKSLASH, CLOSE_BRACE, OPEN_BRACE, QUOTE } from "../../json/characters.js";
import { JsonReader } from "../../json/reader.js";
import { JsonWriter } from "../../json/writer.js";

// No JavaScript beats the engine's own JSON on untyped data. It is used where a check shows that it gives what
// `t.any` would.

/** Whether none of the rules of `t.any` applies to anything in the value. */
function isOrdinary(value: unknown, depthLeft: number): boolean {
  if (typeof value === "number") return Math.abs(value) < MAX_EXACT && !Object.is(value, -0);
  if (typeof value !== "object" || !value)
    return typeof value === "string" || typeof value === "boolean" || value === null;
  if (!depthLeft) return false;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) {
      const item: unknown = value[i];
      // Tile maps are long lists of small integers, which are not worth a call each.
      if (!(typeof item === "number" && item > 0 && item < 1e9) && !isOrdinary(item, depthLeft - 1)) return false;
    }
    return value.constructor === Array;
  }
  if (value.constructor !== Object) return false;
  for (const key in value)
    if (key === TYPE_KEY.text || !isOrdinary((value as Fields)[key], depthLeft - 1)) return false;
  return true;
}

/** Up to this length, the memory that `JSON.parse` can spend on nesting is not worth a look beforehand. */
const LONGEST_UNSCANNED = 1048576;

function nestsWithin(text: string, maxDepth: number): boolean {
  const { length } = text;
  for (let pos = 0, depth = 0; pos < length; pos++) {
    let code = text.charCodeAt(pos);
    if (code === QUOTE)
      while (++pos < length && (code = text.charCodeAt(pos)) !== QUOTE) pos += code === BACKSLASH ? 1 : 0;
    else if ((code | 32) === CLOSE_BRACE) depth--;
    else if ((code | 32) === OPEN_BRACE && ++depth > maxDepth) return false;
  }
  return true;
}

function parseNatively(text: string, maxDepth: number): unknown {
  try {
    const value: unknown =
      text.length <= LONGEST_UNSCANNED || nestsWithin(text, maxDepth) ? JSON.parse(text) : undefined;
    return isOrdinary(value, maxDepth) ? value : undefined;
  } catch {
    // The reader knows more syntax, and says where a fault is.
    return undefined;
  }
}

/** Recursion stops here even if `limits.maxDepth` allows more. */
const DEEPEST_NATIVE = 512;

/** The JSON fast paths that are written by hand. */
export function jsonClosures(
  slow: TypeSerializer,
  { options }: SerializationContext,
): SerializerFunctions<unknown> | undefined {
  if (slow.shape?.kind !== "any" || slow.shape.hasOwnRules) return undefined;
  const maxDepth = Math.min(options.limits.maxDepth, DEEPEST_NATIVE);
  const isOneLine = (options.formatting ?? "none") === "none";
  return {
    serialize(writer, value) {
      const isWhole = writer instanceof JsonWriter && isOneLine && !writer.depth && !writer.sink;
      const text = isWhole && !("toJSON" in []) && isOrdinary(value, maxDepth) && JSON.stringify(value);
      // Half of a surrogate pair comes out as an escape.
      if (text && !text.includes("\\ud")) writer.writeRaw(text);
      else slow.serialize(writer, value);
    },
    deserialize(reader) {
      const value = reader instanceof JsonReader && !reader.pos ? parseNatively(reader.text, maxDepth) : undefined;
      if (value === undefined) return slow.deserialize(reader);
      (reader as JsonReader).pos = (reader as JsonReader).text.length;
      return value;
    },
    deserializeInto: (reader, target) => slow.deserializeInto(reader, target),
  };
}
