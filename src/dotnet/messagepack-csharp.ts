import { MSGPACK } from "../api/msgpack.js";
import { Runner } from "../api/runner.js";
import { dotNetNameOf } from "../contracts/contract.js";
import { ObjectSerializer, type Plan } from "../contracts/members-serializer.js";
import type { BinaryInput, OwnedBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail, mismatch } from "../core/errors.js";
import { checkOptions } from "../core/option-rules.js";
import { type Fields, isObject } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Member, Shape } from "../core/shape.js";
import { Timestamp } from "../core/timestamp.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Class } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { MsgPackReader } from "../msgpack/reader.js";
import { MsgPackWriter } from "../msgpack/writer.js";
import { tuple } from "../types/collections.js";
import { int16, readInteger } from "../types/scalars.js";
import { custom } from "../types/wrappers.js";
import { DateTimeOffset, fromTimestamp } from "../values/date-time-offset.js";
import { MsgPackExtension } from "../values/extension.js";
import { Bounds, Vector3 } from "../values/math.js";
import {
  callsOf,
  contractNamed,
  dialectContext,
  dictionaryWriter,
  type DotNetOptions,
  type DotNetSerializer,
  replacing,
  writeLoosely,
} from "./dialect.js";
import { compress, decompress } from "./lz4.js";

/** The options of {@link messagePackCSharp}. */
export interface MessagePackCSharpOptions extends DotNetOptions {
  /** How values are written; each is always read. Default `"none"`. */
  compression?: "none" | "lz4Block" | "lz4BlockArray";
}

const TYPELESS = 100;

/** Each typeless object is copied out of the one around it, so their nesting multiplies the memory. */
const DEEPEST_TYPELESS = 32;

/** Typeless objects: an extension with a type's name, and then its value. */
class Typeless {
  /** The class that the next one has to fit. */
  declared: Class | undefined = undefined;
  private depth = 0;

  constructor(private readonly context: () => SerializationContext) {}

  decode(data: Uint8Array): unknown {
    const { declared } = this;
    this.declared = undefined;
    return this.nested(() => {
      const reader = new MsgPackReader(this.context(), data);
      const value = reader.read(contractNamed(reader.readString("a type name"), declared));
      reader.expectEnd();
      return value;
    });
  }

  encode(outer: Writer, value: unknown, type: Class): MsgPackExtension {
    const writer = Object.assign(new MsgPackWriter(outer.context), { root: outer.root, losses: (outer.losses ??= []) });
    writer.writeString(dotNetNameOf(type, outer.context.options.assembly));
    this.nested(() => writer.write(value, type));
    return new MsgPackExtension(TYPELESS, writer.toBytes());
  }

  private nested<T>(task: () => T): T {
    try {
      return ++this.depth > DEEPEST_TYPELESS
        ? fail("limit", `Typeless objects nest deeper than ${DEEPEST_TYPELESS}`)
        : task();
    } finally {
      this.depth--;
    }
  }
}

function scaled({ x, y, z }: Vector3, factor: number): Vector3 {
  return new Vector3(x * factor, y * factor, z * factor);
}

/** A class with keys, or with no member at all, is an array; any other is a map. Neither says which class it is. */
function objectSerializer(
  builtIn: TypeSerializer,
  { source, class: type }: Plan,
  context: SerializationContext,
  typeless: Typeless,
): TypeSerializer {
  let own: ObjectSerializer | undefined;
  // Members are looked at on first use, so that types may refer to each other.
  const serializer = (): ObjectSerializer => {
    const specs = own ? [] : source.members();
    return (own ??= new ObjectSerializer(context, {
      ...source,
      isPositional: source.isMath || !specs.length || specs.some(({ key }) => key !== undefined),
    }));
  };
  const isBounds = type === Bounds;
  return replacing<unknown>(builtIn, {
    serialize(writer, value) {
      const { plan } = serializer();
      if (!plan.isMath && type !== Object && value instanceof type && value.constructor !== type)
        fail(
          "unknown-type",
          `A ${value.constructor.name} would read back as ${type.name}; declare a t.keyedUnion of the subclasses`,
        );
      const isOdd = ({ field, optional, nullable }: Member): boolean =>
        optional && nullable && (value as Fields)[field] === undefined;
      if (
        plan.isCompact &&
        isObject(value) &&
        (plan.hasWriteHooks || plan.lateFields?.(value as Fields) || plan.members.some(isOdd))
      )
        fail(
          "unsupported",
          "A class with keys is an array, which has no place for an undeclared field, a hook's members, or undefined beside null",
        );
      const bounds = value as Bounds;
      serializer().serialize(
        writer,
        isBounds && bounds?.extents ? new Bounds(bounds.center, scaled(bounds.extents, 2)) : value,
      );
    },
    deserialize(reader) {
      const kind = reader.peek();
      if (kind === "extension" && type !== Object) {
        typeless.declared = type;
        const value = reader.readExtension();
        typeless.declared = undefined;
        return value instanceof type ? value : mismatch(type.name, value);
      }
      const { isCompact, members, isMath } = serializer().plan;
      if (members.length && !isMath && kind !== (isCompact ? "array" : "object"))
        reader.unexpected(
          isCompact
            ? `an array for ${type.name}, whose members have keys,`
            : `a map for ${type.name}, whose members have no keys,`,
        );
      const value = serializer().deserialize(reader) as Bounds;
      return isBounds && kind === "array" ? new Bounds(value.center, scaled(value.extents, 0.5)) : value;
    },
  });
}

/** The ticks below a millisecond of each date that was read, which a `Date` cannot hold. */
const exactMoments = /* @__PURE__ */ new WeakMap<Date, Timestamp>();

function readTimestamp(reader: Reader): Timestamp {
  const value = reader.peek() === "extension" ? reader.readExtension() : reader.unexpected("a timestamp");
  return value instanceof Timestamp ? value : mismatch("a timestamp", value);
}

function leafSerializer(
  builtIn: TypeSerializer,
  name: string,
  parts: readonly TypeSerializer[],
  context: SerializationContext,
): TypeSerializer {
  switch (name) {
    case "char":
      return replacing<string>(builtIn, {
        serialize: (writer, value) =>
          typeof value === "string" && value.length === 1
            ? writer.writeInteger(value.charCodeAt(0))
            : builtIn.serialize(writer, value),
        deserialize: (reader) => String.fromCharCode(readInteger(reader, "char", 0, 0xffff)),
      });
    case "entry":
      return context.serializerFor(tuple(parts[0], parts[1]));
    case "Date":
      return replacing<Date>(builtIn, {
        serialize(writer, value) {
          const exact = exactMoments.get(value);
          if (exact && exact.ms === value.getTime()) writer.writeExtension(exact);
          else builtIn.serialize(writer, value);
        },
        deserialize(reader) {
          const moment = readTimestamp(reader);
          const date = new Date(moment.ms);
          if (moment.nanos) exactMoments.set(date, moment);
          return date;
        },
      });
    case "DateTimeOffset": {
      // Its local clock time, and its offset in minutes.
      const wire = context.serializerFor(
        tuple(
          custom({
            serialize: (writer, moment: Timestamp) => writer.writeExtension(moment),
            deserialize: readTimestamp,
          }),
          int16,
        ),
      );
      return replacing<DateTimeOffset>(builtIn, {
        serialize(writer, value) {
          if (!(value instanceof DateTimeOffset)) mismatch("a DateTimeOffset", value);
          wire.serialize(writer, [
            new Timestamp(value.unixMs + 60000 * value.offsetMinutes, 100 * value.extraTicks),
            value.offsetMinutes,
          ]);
        },
        deserialize(reader) {
          const [{ ms, nanos }, offset] = wire.deserialize(reader);
          return fromTimestamp(new Timestamp(ms - 60000 * offset, nanos, offset));
        },
      });
    }
  }
  return builtIn;
}

/** Writes and reads what MessagePack-CSharp does with its standard and Unity resolvers. */
export function messagePackCSharp({
  compression = "none",
  ...options
}: MessagePackCSharpOptions = {}): DotNetSerializer<BinaryInput, OwnedBytes> {
  checkOptions({ compression }, { compression: '"none" | "lz4Block" | "lz4BlockArray"' });
  const typeless = new Typeless(() => context);
  const context = dialectContext(options, (builtIn, context) => {
    const shape = builtIn.shape as Shape;
    const parts = shape.parts ?? [];
    if (shape.kind === "object") return objectSerializer(builtIn, shape.plan as Plan, context, typeless);
    if (shape.kind === "leaf") return leafSerializer(builtIn, shape.name, parts, context);
    if (shape.kind === "map" || shape.kind === "record")
      return replacing(builtIn, {
        serialize: dictionaryWriter(builtIn, (writer, key) => parts[0].serialize(writer, key)),
      });
    if (
      shape.kind === "array" &&
      parts[0].shape?.kind === "integer" &&
      parts[0].shape.min === 0 &&
      parts[0].shape.max === 255
    )
      return replacing(builtIn, {
        deserialize: (reader) =>
          reader.peek() === "bytes" ? Array.from(reader.readBytes()) : builtIn.deserialize(reader),
      });
    if (shape.kind !== "any" || shape.hasOwnRules) return builtIn;
    return replacing(builtIn, {
      serialize: (writer, value) =>
        writeLoosely(
          writer,
          value,
          (_, key) => writer.write(key),
          (type) => writer.writeExtension(typeless.encode(writer, value, type)),
        ),
    });
  });
  context.registerExtension({
    code: TYPELESS,
    type: Typeless,
    encode: () => new Uint8Array(0),
    decode: (data) => typeless.decode(data) as Typeless,
  });
  const runner = new Runner(MSGPACK, context);
  return callsOf(
    (value, type) => {
      const plain = runner.write(context.serializerFor(type), value, MSGPACK.result, undefined, undefined);
      return compression === "none" ? plain : compress(plain, compression === "lz4BlockArray", context);
    },
    (input, type) => runner.read(context.serializerFor(type), decompress(input, context)),
  );
}
