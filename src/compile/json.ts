import type { SerializationContext } from "../core/context.js";
import { isOptimizingV8 } from "../core/engine.js";
import { isObject } from "../core/properties.js";
import { type Shape, unwrapped } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import { SPACE } from "../json/characters.js";
import type { JsonReader } from "../json/reader.js";
import type { JsonWriter } from "../json/writer.js";
import type { FastPaths } from "./accelerator.js";
import { JsonReadGenerator } from "./generators/json-read.js";
import { JsonWriteGenerator } from "./generators/json-write.js";
import { mayGenerate } from "./generators/source.js";
import type { HostSlot } from "./host-json/converter.js";
import { FromDataConverters } from "./host-json/from-data.js";
import { HostReading } from "./host-json/reading.js";
import { ToDataConverters } from "./host-json/to-data.js";
import { HostWriting } from "./host-json/writing.js";
import { isPlainlyRead, isPlainlyWritten } from "./plans.js";

// Picks JSON's fast path. The host's own JSON does the text of a whole value, except where generated code beats it.

/** The fast paths of the text that twinpack writes and reads itself. */
export const JSON_PATHS: FastPaths = {
  write(slow, context) {
    const { shape } = slow;
    const isOneLine = (context.options.formatting ?? "none") === "none" && context.options.dialect !== "gamedevware";
    return shape?.kind === "object" &&
      isOneLine &&
      isOptimizingV8() &&
      mayGenerate(context) &&
      isPlainlyWritten(shape.plan)
      ? new JsonWriteGenerator(slow, shape.plan, context).generate(shape.variants)
      : undefined;
  },

  read(slow, context, inPlace) {
    const { shape } = slow;
    // A tag stands where the first key is guessed.
    const isUntagged = shape?.kind === "object" && !shape.variants?.areSeveral && !shape.plan.tag;
    return isUntagged && !inPlace && isOptimizingV8() && mayGenerate(context) && isPlainlyRead(shape.plan)
      ? new JsonReadGenerator(slow, shape.plan, context).generate()
      : undefined;
  },
};

/** Whether more than half of the values that a type declares are float32, which V8's JSON is slow to print and parse. */
export function isMostlyFloat32(root: TypeSerializer): boolean {
  const known = new Map<Shape | undefined, number>();
  const surplus = (serializer: TypeSerializer): number => {
    const { shape } = unwrapped(serializer);
    if (!known.has(shape)) {
      known.set(shape, 0);
      const parts = shape?.kind === "object" ? shape.plan.members.map((member) => member.serializer) : shape?.parts;
      known.set(shape, parts?.reduce((sum, part) => sum + surplus(part), 0) ?? (shape?.kind === "float32" ? 1 : -1));
    }
    return known.get(shape) as number;
  };
  return surplus(root) > 0;
}

/** Finding out generates the code, and an inline `t.array(X)` asks at each call. */
const hasGeneratedText = {
  write: /* @__PURE__ */ new WeakMap<TypeSerializer, boolean>(),
  read: /* @__PURE__ */ new WeakMap<TypeSerializer, boolean>(),
};

/** Whether there is generated code for the text of the type's outermost objects. */
function canGenerateText(serializer: TypeSerializer, context: SerializationContext, way: keyof FastPaths): boolean {
  const inner = unwrapped(serializer);
  const { shape } = inner;
  if (shape?.kind === "array") return canGenerateText(shape.parts[0], context, way);
  const known = hasGeneratedText[way];
  if (!known.has(inner)) known.set(inner, !!JSON_PATHS[way]?.(inner, context, false));
  return known.get(inner) as boolean;
}

/** Up to this length, the memory that `JSON.parse` can spend on nesting is not worth a look beforehand. */
const LONGEST_UNSEARCHED = 1048576;

const convertersByContext = /* @__PURE__ */ new WeakMap<SerializationContext, [ToDataConverters, FromDataConverters]>();

/** The converters of a context. */
function convertersOf(context: SerializationContext): [ToDataConverters, FromDataConverters] {
  if (!convertersByContext.has(context))
    convertersByContext.set(context, [new ToDataConverters(context), new FromDataConverters(context)]);
  return convertersByContext.get(context) as [ToDataConverters, FromDataConverters];
}

/** The serializer of a whole value that goes through the host. After any error, `slow` starts over, to say where. */
export function throughHost(slow: TypeSerializer, context: SerializationContext): TypeSerializer {
  const { references, dialect, formatting = "none" } = context.options;
  if (references === "preserve" || dialect === "gamedevware" || !slow.shape) return slow;
  const [toSlot, fromSlot] = convertersOf(context).map((converters) => converters.slot(slow)) as [
    HostSlot<HostWriting>,
    HostSlot<HostReading>,
  ];
  const beatsHost = (way: keyof FastPaths): boolean =>
    isOptimizingV8() && isMostlyFloat32(slow) && canGenerateText(slow, context, way);
  let writesByHost: boolean | undefined;
  let readsOwnText: boolean | undefined;

  const tryWrite = (writer: JsonWriter, value: unknown): boolean => {
    // Old engines write half of a surrogate pair as it is.
    writesByHost ??= formatting === "none" && JSON.stringify("\ud800").length > 3 && !beatsHost("write");
    if (!writesByHost || writer.sink || !isObject(value) || "toJSON" in []) return false;
    const host = new HostWriting(writer, slow.shape?.kind === "any");
    const data = toSlot.convert(value, host, 0);
    return data !== undefined && host.finish(data);
  };

  const tryRead = (reader: JsonReader): unknown => {
    const { text } = reader;
    // The host is the faster on indented text.
    if (text.charCodeAt(1) > SPACE && (readsOwnText ??= beatsHost("read"))) return undefined;
    if (text.length > LONGEST_UNSEARCHED && text.includes("[".repeat(32))) return undefined;
    const data: unknown = JSON.parse(text);
    return isObject(data) ? fromSlot.convert(data, new HostReading(reader, data), 0) : undefined;
  };

  return new ClosureSerializer<unknown>(
    {
      serialize(writer, value) {
        const { sink } = writer as JsonWriter;
        try {
          if (tryWrite(writer as JsonWriter, value)) return;
        } catch {
          (writer as JsonWriter).reset();
          (writer as JsonWriter).sink = sink;
        }
        slow.serialize(writer, value);
      },
      deserialize(reader) {
        const json = reader as JsonReader;
        try {
          const value = tryRead(json);
          json.pos = json.text.length;
          if (value !== undefined) return value;
        } catch {
          // The reader knows more syntax, too.
        }
        json.startOver();
        return slow.deserialize(reader);
      },
      deserializeInto: (reader, target) => slow.deserializeInto(reader, target),
    },
    slow.shape,
  );
}
