import type { SerializationContext } from "../core/context.js";
import { conversionSerializer } from "../core/conversion.js";
import { ID_KEY, readEnvelope, writeEnvelope } from "../core/envelope.js";
import type { Key } from "../core/key.js";
import { isPlainObject, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Tag } from "../core/shape.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Class, Type } from "../core/type.js";
import { dotNetNameOf, wireNameOf } from "./contract.js";
import { withoutReferences } from "./references.js";

/** The serializer of a type that writes `key: name` with each value: as its first member, or in an envelope. */
export function tagged(context: SerializationContext, type: Type, key: Key, name: Tag): TypeSerializer {
  const serializer = withoutReferences(context.serializerFor(type));
  const { shape } = serializer;
  if (shape?.kind === "object") return shape.plan.withTag(key, name);
  // An engine's class that is converted to a math class is tagged like that class, so that either can read it.
  const wire = shape?.kind === "convert" ? shape.parts[0].shape : undefined;
  if (shape?.kind === "convert" && wire?.kind === "object" && wire.plan.isMath)
    return conversionSerializer(wire.plan.withTag(key, name), shape.conversion);
  const read = (reader: Reader, target?: unknown): unknown =>
    readEnvelope(reader, () => serializer.deserializeInto(reader, target));
  return new ClosureSerializer<unknown>(
    {
      serialize(writer, value) {
        // An id that is on offer belongs to this value, not to the first object inside it.
        const id = writer.references?.takeId();
        const write = (): void => writeEnvelope(writer, key, name, () => serializer.serialize(writer, value));
        if (id === undefined) write();
        else writeEnvelope(writer, ID_KEY, id, write);
      },
      deserialize: read,
      deserializeInto: read,
    },
    { kind: "leaf", name: String(name), parts: [serializer] },
  );
}

/** The value of the next object's `key`, wherever it stands, if that can be a tag. Consumes nothing. */
export function peekTagValue(reader: Reader, key: Key): Tag | undefined {
  const leading = reader.leadingName(key);
  if (leading !== undefined || reader.peek() !== "object" || reader.lacksMember(key)) return leading;
  const mark = reader.mark();
  const kind = reader.findMember(key) && reader.peek();
  const name = kind === "string" || kind === "number" ? reader.readName() : undefined;
  const tag =
    kind === "boolean"
      ? reader.readBoolean()
      : kind === "number" && (String(Number(name)) === name || Number.isSafeInteger(Number(name)))
        ? Number(name)
        : name;
  reader.rewind(mark);
  return tag;
}

/** Like {@link peekTagValue}, for a tag that is a name. */
export function peekTag(reader: Reader, key: Key): string | undefined {
  const tag = peekTagValue(reader, key);
  return typeof tag === "string" ? tag : tag === undefined || typeof tag === "boolean" ? undefined : String(tag);
}

/** Gives a plain object that was read as a union's variant its deciding key. */
export function keepTag(value: unknown, key: string, tag: Tag): void {
  if (isPlainObject(value) && value[key] === undefined) setOwn(value, key, tag);
}

/** A named class's name as `_type` has it in this context. */
export function qualifiedName({ options }: SerializationContext, type: Class): string {
  return options.dialect === "gamedevware" ? dotNetNameOf(type, options.assembly) : (wireNameOf(type) ?? "");
}

/** When `_type` is written in this context. C# writes it always. */
export function typeInformationOf({ options }: SerializationContext): "auto" | "always" | "never" {
  return options.typeInformation ?? (options.dialect === "gamedevware" ? "always" : "auto");
}
