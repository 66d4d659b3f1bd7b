import type { SerializationContext } from "../core/context.js";
import { crc32 } from "../core/crc32.js";
import { inAgreedOrder } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { utf8Bytes } from "../core/utf8.js";

/** What is particular to one serializer's wire form, and the serializers inside it. */
type Description = [label: unknown[], parts: TypeSerializer[]];

/** Nothing here may come from a class's or a field's name, which minifiers change and the compact layout omits. */
function describe(serializer: TypeSerializer, isCompact: boolean): Description {
  const { shape } = serializer;
  if (!shape) return [["custom"], []];
  const parts = Array.from(shape.parts ?? []);
  switch (shape.kind) {
    case "lazy":
      return describe(shape.target(), isCompact);
    case "check":
      return describe(parts[0], isCompact);
    case "integer":
      return [[shape.kind, shape.min, shape.max], []];
    case "quantized":
      return [[shape.kind, shape.min, shape.max, shape.bits], []];
    case "enum":
      return [
        [
          shape.kind,
          shape.entries.map(([name, value]) => JSON.stringify(shape.as === "name" ? [name, value] : value)).sort(),
        ],
        [],
      ];
    case "keyedUnion":
      return [[shape.kind, shape.keys], parts];
    case "leaf":
    case "convert":
      return [[shape.kind, shape.name], parts];
    case "object":
    case "union": {
      const variants = (shape.variants?.all() ?? []).sort(([a], [b]) => (a < b ? -1 : 1));
      const plan = shape.kind === "object" ? shape.plan : undefined;
      const members = plan ? inAgreedOrder(plan, ({ isWritten }) => isWritten) : [];
      const places = members.map(({ position, key }) => (isCompact && !plan?.hasUnsureOrder ? position : key.text));
      const label = [
        shape.kind,
        plan?.tag?.value,
        places,
        variants.length && shape.variants?.key,
        variants.map(([name]) => name),
      ];
      return [label, members.map((member) => member.serializer).concat(variants.map(([, variant]) => variant))];
    }
  }
  return [[shape.kind], parts];
}

function hash(value: unknown): number {
  return crc32(utf8Bytes(JSON.stringify(value)));
}

/** A difference shows if it lies within this many levels of a message. */
const ROUNDS = 64;

/**
 * A hash of the wire shape of each message. Types may refer to each other, so each round mixes the hashes of a type's
 * parts into its own. That way it makes no difference whether two equal types are one object or two.
 */
export function fingerprintOf(
  messages: [id: number, serializer: TypeSerializer][],
  { options }: SerializationContext,
): string {
  const descriptions = new Map<TypeSerializer, Description>();
  for (const pending = messages.map(([, serializer]) => serializer); pending.length;) {
    const serializer = pending.pop() as TypeSerializer;
    if (descriptions.has(serializer)) continue;
    const description = describe(serializer, options.layout === "compact");
    descriptions.set(serializer, description);
    for (const part of description[1]) pending.push(part);
  }
  const labels = new Map<TypeSerializer, number>();
  descriptions.forEach(([label], serializer) => labels.set(serializer, hash(label)));
  let hashes = labels;
  for (let round = 0; round < ROUNDS; round++) {
    const previous = hashes;
    hashes = new Map();
    descriptions.forEach(([, parts], serializer) => {
      const mixed = parts.reduce(
        (sum, part) => Math.imul((sum ^ (sum >>> 15)) + (previous.get(part) as number), 0x9e3779b1),
        labels.get(serializer) as number,
      );
      hashes.set(serializer, mixed);
    });
  }
  const pattern = typeof options.dateFormat === "object" ? options.dateFormat.pattern : undefined;
  const settings = [options.references === "preserve", options.typeInformation === "never", pattern];
  return hash([settings, messages.map(([id, serializer]) => [id, hashes.get(serializer)])])
    .toString(16)
    .padStart(8, "0");
}
