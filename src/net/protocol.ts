import type { Codec } from "../api/codec.js";
import { MsgPack } from "../api/msgpack.js";
import { plainContext } from "../api/plain.js";
import type { Decoder } from "../api/streams.js";
import type { BinaryInput, OwnedBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail, mismatch } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { isObject, isPlainObject } from "../core/properties.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Class, Infer, Type } from "../core/type.js";
import { define } from "../types/define.js";
import { fingerprintOf } from "./fingerprint.js";
import { packetOptions } from "./packet-options.js";

/** Message ids and their types. */
export type MessageTypes = Readonly<Record<number, Type>>;

/**
 * Any message of a protocol. One of a class is its instance; narrow it with `instanceof`. One of any other type is
 * `{ type: id, value }`; narrow it by `type`.
 */
export type Message<M> = {
  [Id in keyof M]: M[Id] extends Class ? Infer<M[Id]> : { type: Id; value: Infer<M[Id]> };
}[keyof M];

/** Writes a message as `[id, value]`. */
function messageSerializer(types: ReadonlyMap<number, Type>, context: SerializationContext): TypeSerializer {
  const serializers = new Map<unknown, TypeSerializer>();
  const idsByPrototype = new Map<unknown, number>();
  types.forEach((type, id) => {
    serializers.set(id, context.serializerFor(type));
    if (typeof type === "function") idsByPrototype.set(type.prototype, id);
  });
  const serializerOf = (id: unknown): TypeSerializer =>
    serializers.get(id) ?? mismatch("a message id of this protocol", id, "unknown-type");
  const classIdOf = (message: unknown): number => {
    let prototype = message;
    while (isObject(prototype) && !idsByPrototype.has(prototype)) prototype = Object.getPrototypeOf(prototype);
    return (
      idsByPrototype.get(prototype) ??
      mismatch("an instance of a message class, or { type: id, value }", message, "unknown-type")
    );
  };
  return new ClosureSerializer<unknown>({
    serialize(writer, message) {
      const isWrapped = isPlainObject(message) && typeof message.type === "number";
      const id = isWrapped ? (message.type as number) : classIdOf(message);
      const serializer = serializerOf(id);
      writer.beginArray(2);
      writer.writeInteger(id);
      serializer.serialize(writer, isWrapped ? message.value : message);
      writer.endArray();
    },
    deserialize(reader) {
      if (reader.peek() !== "array") reader.unexpected("a message, [id, value]");
      if (reader.beginArray() !== 2)
        fail("type-mismatch", "Expected a message, [id, value], but found an array of another length");
      const id = reader.readNumeric("a message id");
      const value = serializerOf(id).deserialize(reader);
      reader.hasElement(2, 2);
      return typeof types.get(id as number) === "function" ? value : { type: id, value };
    },
  });
}

/** A set of messages, each with an id. By default it uses the compact layout and refuses more than 1 MiB. */
export class Protocol<M extends MessageTypes> {
  /** @internal */
  readonly types: Map<number, Type> = new Map();
  private readonly messageType: Type<Message<M>>;
  /** @internal */
  readonly options: SerializationOptions;
  private readonly codec: Codec<Message<M>, BinaryInput, OwnedBytes>;

  constructor(messages: M, options?: SerializationOptions) {
    for (const [key, type] of Object.entries<Type>(messages)) {
      if (String(+key >>> 0) !== key) mismatch("a message id from 0 to 2^32 - 1", key, "unsupported");
      if (typeof type === "function" && Array.from(this.types.values()).includes(type))
        fail("unsupported", `The class ${type.name} has two message ids`);
      this.types.set(+key, type);
    }
    this.options = packetOptions(options);
    this.messageType = define("message", (context) => messageSerializer(this.types, context));
    this.codec = MsgPack.codec(this.messageType, this.options);
  }

  /** Eight hex digits, the same for the same wire shape in any build. Compare them in a handshake. */
  get fingerprint(): string {
    const context = plainContext(this.options);
    return fingerprintOf(
      Array.from(this.types, ([id, type]) => [id, context.serializerFor(type)]),
      context,
    );
  }

  /** The bytes of one message. */
  encode(message: Message<M>): OwnedBytes {
    return this.codec.serialize(message);
  }

  /** Writes into your buffer, and returns the end offset. */
  encodeInto(message: Message<M>, buffer: BinaryInput, offset?: number): number {
    return this.codec.serializeInto(message, buffer, offset);
  }

  /** Reads exactly one message. An id that the protocol lacks is `unknown-type`. */
  decode(bytes: BinaryInput): Message<M> {
    return this.codec.deserialize(bytes);
  }

  /** Reads messages from a byte stream, however its chunks are split and joined. */
  decoder(): Decoder<Message<M>> {
    return MsgPack.decoder(this.messageType, this.options);
  }
}
