import { JSON_FORMAT } from "../api/json.js";
import { writePlain } from "../api/plain.js";
import { Runner } from "../api/runner.js";
import { classesNamed, dotNetNameOf, wireNameOf } from "../contracts/contract.js";
import type { BinaryInput } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail, mismatch } from "../core/errors.js";
import { reportLoss } from "../core/losses.js";
import { checkOptions } from "../core/option-rules.js";
import { OPTION_RULES, type SerializationOptions } from "../core/options.js";
import { type Fields, isDate, isMap, isObject, isPlainObject, setOwn } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { type ObjectPlan, type Shape, unwrapped } from "../core/shape.js";
import type { SerializerFunctions, TypeSerializer } from "../core/type-serializer.js";
import type { Class, Untyped } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { JsonWriter } from "../json/writer.js";
import { PlainWriter } from "../plain/writer.js";
import { literal } from "../types/enums.js";
import { int32 } from "../types/scalars.js";
import { object } from "../types/structs.js";
import { parseDate } from "../values/date-text.js";
import { DateTimeOffset } from "../values/date-time-offset.js";
import { Decimal } from "../values/decimal.js";
import { TimeSpan } from "../values/time-span.js";
import { Version } from "../values/version.js";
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
import { type Metadata, NewtonsoftReader, NewtonsoftWriter } from "./newtonsoft-text.js";
/** The options of {@link newtonsoft}. They say what is written; every variant is always read. */
export interface NewtonsoftOptions extends DotNetOptions, Pick<SerializationOptions, "formatting" | "indent"> {
  /** `TypeNameHandling`. `"all"` names each named contract, as `"objects"` does, and no collection. Default `"none"`. */
  typeNames?: "none" | "auto" | "objects" | "all";
  /** `"preserve"` is `PreserveReferencesHandling.Objects`. */
  references?: "copy" | "preserve";
}

type Read = (reader: NewtonsoftReader, metadata: Metadata) => unknown;

/** Whether what one serializer has read is a value of the other. */
function isAlike(a: TypeSerializer, b: TypeSerializer, depth = 0): boolean {
  const [first, second] = [a, b].map((it) => (it.shape?.kind === "lazy" ? it.shape.target() : it).shape);
  if (a === b || second?.kind === "any") return true;
  if (!first || !second || first.kind !== second.kind || depth > 16) return false;
  if (
    first === second ||
    (first.kind === "object" && second.kind === "object" && first.plan.identity === second.plan.identity)
  )
    return true;
  return (
    /^(array|set|map|record|nullable|optional)$/.test(first.kind) &&
    !!first.parts?.every((part, i) => isAlike(part, second.parts?.[i] as TypeSerializer, depth + 1))
  );
}

/** Reads a value with `$id`, `$ref`, `$values` or `$value` around it. A `$ref` has to lead to what `builtIn` could have read. */
function withMetadata(
  builtIn: TypeSerializer,
  read: Read = (reader) => builtIn.deserialize(reader),
): (reader: Reader) => unknown {
  const type =
    builtIn.shape?.kind === "object" && builtIn.shape.plan.class !== Object ? builtIn.shape.plan.class : undefined;
  return (reader) => {
    if (!(reader instanceof NewtonsoftReader)) return builtIn.deserialize(reader);
    const metadata = reader.peekMetadata();
    const { $id, $ref, isWrapper } = metadata;
    if ($ref !== undefined) {
      reader.readObject(() => fail("syntax", "An object with $ref can have no other member"));
      const { value, serializer } = reader.byId.get($ref) ?? mismatch("the $id of an earlier object", $ref);
      return (type ? value instanceof type : isAlike(serializer, builtIn))
        ? value
        : mismatch("a $ref to a value of this type", value);
    }
    const remember = (value: unknown): unknown =>
      $id !== undefined && reader.byId.set($id, { value, serializer: builtIn });
    reader.waiting = remember;
    let value: unknown;
    if (isWrapper) reader.readObject((key) => /^\$values?$/.test(key) && (value = read(reader, {})));
    else value = read(reader, metadata);
    reader.waiting = undefined;
    remember(value);
    return value;
  };
}

/** The text that each date was read from, which has its kind and its ticks. */
const dateTexts = /* @__PURE__ */ new WeakMap<Date, { ms: number; text: string }>();

function withoutZeros(iso: string): string {
  return iso.replace(/\.?0*(?=(Z|[+-]\d\d:\d\d)$)/, "");
}

const VERSION_PARTS = /* @__PURE__ */ object({ Major: int32, Minor: int32, Build: int32, Revision: int32 });

function leafFunctions(builtIn: TypeSerializer, name: string): Partial<SerializerFunctions<Untyped>> {
  const asText =
    (type: Class, write: (writer: Writer, value: Untyped) => void): SerializerFunctions<unknown>["serialize"] =>
    (writer, value) =>
      value instanceof type ? write(writer, value) : builtIn.serialize(writer, value);
  switch (name) {
    case "a Decimal":
      return {
        serialize: asText(Decimal, (writer, value) =>
          writer instanceof JsonWriter ? writer.writeRaw(String(value)) : writer.writeString(String(value)),
        ),
      };
    case "a TimeSpan":
      return { serialize: asText(TimeSpan, (writer, value) => writer.writeString(String(value))) };
    case "DateTimeOffset":
      return { serialize: asText(DateTimeOffset, (writer, value) => writer.writeString(withoutZeros(String(value)))) };
    case "a Version":
      return {
        deserialize: (reader) =>
          reader.peek() === "object"
            ? Version.parse(
                Object.values(reader.read(VERSION_PARTS))
                  .filter((part) => part >= 0)
                  .join("."),
              )
            : builtIn.deserialize(reader),
      };
    case "Date":
      return {
        serialize(writer, value) {
          const known = dateTexts.get(value);
          if (!isDate(value) || isNaN(+value)) builtIn.serialize(writer, value);
          else writer.writeString(known?.ms === +value ? known.text : withoutZeros(value.toISOString()));
        },
        deserialize(reader) {
          if (reader.peek() !== "string") return builtIn.deserialize(reader);
          const text = reader.readString();
          const date = new Date(parseDate(text).ms);
          if (/^\d{4}-\d\d-\d\dT[\d:.Z+-]+$/.test(text)) dateTexts.set(date, { ms: +date, text });
          return date;
        },
      };
  }
  return {};
}

/** Writes a dictionary's key as text: an enum by its name, and a boolean as C# prints it. */
function keyWriter(keys: TypeSerializer): (writer: Writer, key: unknown) => void {
  const { shape } = unwrapped(keys);
  return (writer, key) => {
    const data = writePlain(new PlainWriter(writer.context), key, keys);
    const name =
      shape?.kind === "enum" && typeof key === "number"
        ? shape.entries.find(([, value]) => value === key)?.[0]
        : undefined;
    if (isObject(data) || data === null) mismatch("a key that can be written as text", key, "unsupported");
    if (/^\$(id|ref|type|values)$/.test(String(data)))
      fail("unsupported", `The key ${quote(String(data))} would be read as metadata`);
    writer.writeKey(name ?? (typeof data === "boolean" ? (data ? "True" : "False") : String(data)));
  };
}

/** The serializers of one set of options. */
class Adapter {
  constructor(
    private readonly typeNames: NewtonsoftOptions["typeNames"],
    private readonly isPreserving: boolean,
  ) {}

  adapt(builtIn: TypeSerializer, context: SerializationContext): TypeSerializer {
    const shape = builtIn.shape as Shape;
    switch (shape.kind) {
      case "object":
        return this.object(builtIn, shape.plan, context);
      case "any":
        return this.any(builtIn);
      case "map":
      case "record": {
        const write = dictionaryWriter(builtIn, keyWriter(shape.parts[0]));
        return replacing(builtIn, {
          serialize: (writer, value) => this.isNew(writer, value) && write(writer, value),
          deserialize: withMetadata(builtIn),
        });
      }
      case "boolean":
        return replacing(builtIn, {
          deserialize: (reader) =>
            reader.peek() === "string"
              ? ({ True: true, False: false } as Fields)[reader.read(BOOLEAN_KEY)]
              : reader.readBoolean(),
        });
      case "leaf": {
        const own = replacing(builtIn, leafFunctions(builtIn, shape.name));
        return replacing(own, { deserialize: shape.list ? own.deserialize : withMetadata(own) });
      }
    }
    return /^(array|set|collection|tuple)$/.test(shape.kind)
      ? replacing(builtIn, { deserialize: withMetadata(builtIn) })
      : builtIn;
  }

  /** Gives an object its `$id`; or writes a `$ref` to it, and says that it is not new. */
  private isNew(writer: Writer, value: unknown): boolean {
    if (!this.isPreserving || !isObject(value) || !(writer instanceof NewtonsoftWriter)) return true;
    const $ref = writer.ids.get(value);
    if ($ref === undefined) writer.ids.set(value, (writer.metadata.$id = String(writer.ids.size + 1)));
    else {
      writer.metadata = { $ref };
      writer.writeObject(() => undefined);
    }
    return $ref === undefined;
  }

  /** Writes an instance where another type is declared. */
  private writeAsOwnClass(writer: Writer, value: object, declared: string): void {
    const type: Class = value.constructor;
    const serializer = writer.context.serializerFor(type);
    if (wireNameOf(type) === undefined || this.typeNames === "none")
      reportLoss(
        writer,
        value,
        `A ${type.name} will read back as ${declared}; name its contract, and set typeNames: "auto"`,
      );
    else if (serializer.shape?.kind === "object")
      (writer as NewtonsoftWriter).metadata = { $type: dotNetNameOf(type, writer.context.options.assembly) };
    serializer.serialize(writer, value);
  }

  private object(builtIn: TypeSerializer, plan: ObjectPlan, context: SerializationContext): TypeSerializer {
    const type = plan.class;
    const isClass = type !== Object && !plan.isMath;
    const isNamed = wireNameOf(type) !== undefined;
    const isAlwaysNamed = isNamed && (this.typeNames === "objects" || this.typeNames === "all");
    return replacing(builtIn, {
      serialize: (writer, value) => {
        if (isClass && value instanceof type && value.constructor !== type)
          return this.writeAsOwnClass(writer, value, type.name);
        // A vector is a struct, which has no identity.
        if (!plan.isMath && !this.isNew(writer, value)) return;
        if (isAlwaysNamed && writer instanceof NewtonsoftWriter)
          writer.metadata.$type = dotNetNameOf(type, context.options.assembly);
        builtIn.serialize(writer, value);
      },
      deserialize: withMetadata(builtIn, (reader, { $type }) => {
        // A class with no name, and with no named subclass, cannot be told from any other.
        const isChecked = $type !== undefined && isClass && (isNamed || classesNamed($type).length > 0);
        const named = isChecked ? contractNamed($type, type) : type;
        if (reader.peek() !== "object") reader.unexpected(isClass ? type.name : "an object");
        return (named === type ? builtIn : context.serializerFor(named)).deserialize(reader);
      }),
    });
  }

  private any(builtIn: TypeSerializer): TypeSerializer {
    const writeKey = keyWriter(builtIn);
    return replacing(builtIn, {
      serialize: (writer, value) => {
        if ((isPlainObject(value) || isMap(value)) && !this.isNew(writer, value)) return;
        writeLoosely(writer, value, writeKey, () => this.writeAsOwnClass(writer, value as object, "plain data"));
      },
      deserialize: withMetadata(builtIn, (reader, { $type }) => {
        // .NET's own dictionaries and anonymous types are plain data here.
        if ($type !== undefined && !/^(System\.|<>)/.test($type)) return reader.read(contractNamed($type));
        const kind = reader.peek();
        if (kind !== "array" && kind !== "object") return builtIn.deserialize(reader);
        const container = reader.created(kind === "array" ? [] : {});
        if (Array.isArray(container)) reader.readArray(() => container.push(reader.read()));
        else reader.readObject((key) => setOwn(container, key, reader.read()));
        return container;
      }),
    });
  }
}

const BOOLEAN_KEY = /* @__PURE__ */ literal("True", "False");

/** Writes and reads what Newtonsoft.Json does with its default contracts. */
export function newtonsoft({
  typeNames = "none",
  references = "copy",
  ...options
}: NewtonsoftOptions = {}): DotNetSerializer<string | BinaryInput, string> {
  checkOptions(
    { typeNames, references },
    { typeNames: '"none" | "auto" | "objects" | "all"', references: OPTION_RULES.references },
  );
  const adapter = new Adapter(typeNames, references === "preserve");
  const context = dialectContext(options, (builtIn, context) => adapter.adapt(builtIn, context));
  const runner = new Runner(
    {
      ...JSON_FORMAT,
      createWriter: () => new NewtonsoftWriter(context),
      createReader: () => new NewtonsoftReader(context),
    },
    context,
  );
  return callsOf(
    (value, type) => runner.write(context.serializerFor(type), value, JSON_FORMAT.result, undefined, undefined),
    (input, type) => runner.read(context.serializerFor(type), input),
  );
}
