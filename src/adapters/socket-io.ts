import { MsgPack } from "../api/msgpack.js";
import type { BinaryInput } from "../core/bytes.js";
import { mismatch } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import { isObject, isPlainObject } from "../core/properties.js";
import type { Infer, Type, Untyped } from "../core/type.js";
import { packetOptions } from "../net/packet-options.js";
import { any } from "../types/any.js";
import { bytes } from "../types/binary.js";
import { tuple } from "../types/collections.js";
import { safeInt, string, uint8 } from "../types/scalars.js";
import { nullable } from "../types/wrappers.js";
/** The types of an event's arguments; and of its acknowledgement's, if it has one. */
export type EventTypes = readonly Type[] | { readonly args: readonly Type[]; readonly ack: readonly Type[] };

type Values<L> = { -readonly [I in keyof L]: Infer<L[I]> } extends infer V extends unknown[] ? V : never;

/** The events of a {@link SocketParser}, for the type parameters of Socket.IO's `Server` and `Socket`. */
export type EventsOf<P> =
  P extends SocketParser<infer E>
    ? {
        [Name in keyof E]: E[Name] extends { args: infer A; ack: infer R }
          ? (...args: [...Values<A>, (...answer: Values<R>) => void]) => void
          : (...args: Values<E[Name]>) => void;
      }
    : never;

// Of Socket.IO's protocol.
const [CONNECT, DISCONNECT, EVENT, ACK, CONNECT_ERROR] = [0, 1, 2, 3, 4];

/** A packet as Socket.IO has it. */
export interface SocketPacket {
  /** Its number in Socket.IO's protocol. */
  type: number;
  /** The namespace. */
  nsp: string;
  /** What pairs an event with its acknowledgement. */
  id?: Untyped;
  /** An event's name and arguments, or an acknowledgement's arguments. */
  data?: Untyped;
}

/** Socket.IO hands an event's id back with the answer, and says nothing else about it. So the id carries the event. */
class Question {
  constructor(
    readonly id: number | null,
    readonly event: string,
  ) {}
}

/** The arguments of an event or of its answer. */
interface Arguments {
  readonly type: Type<unknown[]>;
  readonly count: number;
}

/** The questions that are remembered, so that an answer cannot claim to be of another event. */
const MOST_QUESTIONS = 65536;
const PLAIN: SerializationOptions = { typeInformation: "never", losses: "ignore" };
const FRAME = /* @__PURE__ */ tuple(uint8, string, /* @__PURE__ */ nullable(safeInt), string, bytes);

// Redis clients take only Node's own bytes.
declare const Buffer: { from(bytes: Uint8Array): Uint8Array };

/** Typed events for Socket.IO: give it as `parser` to the server and to each client. */
export class SocketParser<
  E extends Record<
    string,
    readonly [] | readonly [Type, ...Type[]] | { args: [] | [Type, ...Type[]]; ack: [] | [Type, ...Type[]] }
  >,
> {
  /** Made by Socket.IO. */
  readonly Encoder: new () => { encode(packet: SocketPacket): Uint8Array[] };
  /** Made by Socket.IO, for each connection. It throws for a bad packet, on which Socket.IO closes that connection. */
  readonly Decoder: new () => { add(chunk: unknown): void; destroy(): void };
  /** The `parser` of the Redis adapter, which would otherwise turn instances into plain data. */
  readonly redis: { encode(message: unknown): Uint8Array; decode(bytes: Uint8Array): unknown };
  private readonly options: SerializationOptions;
  private readonly events = new Map<string, { args: Arguments; ack: Arguments; hasAck: boolean }>();
  private readonly asked = new Map<string, Set<string>>();
  /** Of an answer that the Redis adapter may pass on: its event, and all its arguments. */
  private readonly answers = new WeakMap<object, [event: string, data: unknown[]]>();

  constructor(events: E, options?: SerializationOptions) {
    this.options = packetOptions(options);
    for (const [name, types] of Object.entries<EventTypes>(events)) {
      const { args, ack } = "args" in types ? types : { args: types, ack: [] };
      this.events.set(name, {
        args: { type: tuple(...args), count: args.length },
        ack: { type: tuple(...ack), count: ack.length },
        hasAck: "args" in types,
      });
    }
    const [encode, decode] = [this.encode.bind(this), this.decode.bind(this)];
    this.Encoder = class {
      encode = encode;
    };
    this.Decoder = class extends Emitter {
      add(chunk: unknown): void {
        const packet = decode(chunk as BinaryInput);
        if (packet) this.emit(packet);
      }
    };
    this.redis = {
      encode: (message) => Buffer.from(MsgPack.serialize(this.toRedis(message))),
      decode: (input) => this.fromRedis(input),
    };
  }

  private argumentsOf(event: string, isAnswer: boolean): Arguments {
    const { args, ack } = this.events.get(event) ?? mismatch("a declared event", event, "unknown-type");
    return isAnswer ? ack : args;
  }

  private write(event: string, isAnswer: boolean, values: unknown[]): Uint8Array {
    const { type, count } = this.argumentsOf(event, isAnswer);
    // Optional arguments may have been left out.
    const all = Array.from({ length: Math.max(values.length, count) }, (_, i) => values[i]);
    return MsgPack.serialize(all, type, this.options);
  }

  private read(event: string, isAnswer: boolean, body: Uint8Array): unknown[] {
    return MsgPack.deserialize(body, this.argumentsOf(event, isAnswer).type, this.options);
  }

  private encode({ type, nsp, id = null, data }: SocketPacket): Uint8Array[] {
    const frame = (number: number | null, event: string, body: Uint8Array): Uint8Array[] => [
      MsgPack.serialize([type, nsp, number, event, body], FRAME),
    ];
    if (type === ACK) return id.id === null ? [] : frame(id.id, id.event, this.write(id.event, true, data));
    if (type !== EVENT) return frame(null, "", MsgPack.serialize(data ?? null, any, PLAIN));
    const { asked } = this;
    const body = this.write(data[0], false, data.slice(1));
    if (id !== null) {
      const key = `${id} ${nsp}`;
      const events = (asked.get(key) ?? new Set()).add(data[0]);
      asked.delete(key);
      if (asked.set(key, events).size > MOST_QUESTIONS) asked.delete(asked.keys().next().value as string);
    }
    return frame(id, data[0], body);
  }

  private decode(chunk: BinaryInput): SocketPacket | undefined {
    const { options } = this;
    const [type, nsp, id, event, body] = MsgPack.deserialize(chunk, FRAME, options);
    if (type === EVENT) {
      // A handler may count on its callback, so it gets one even if the other end wants no answer.
      const isAsked = id !== null || this.events.get(event)?.hasAck;
      return {
        type,
        nsp,
        id: isAsked ? new Question(id, event) : undefined,
        data: [event as unknown].concat(this.read(event, false, body)),
      };
    }
    if (type === ACK) {
      const events = this.asked.get(`${id} ${nsp}`);
      if (!events) return undefined;
      const data = events.has(event)
        ? this.read(event, true, body)
        : mismatch("an answer to the event that was sent", event);
      if (isObject(data[0])) this.answers.set(data[0], [event, data]);
      return { type, nsp, id, data };
    }
    const data: unknown = MsgPack.deserialize(body, any, { ...options, ...PLAIN }) ?? undefined;
    const isValid =
      type === CONNECT_ERROR ||
      (type === DISCONNECT ? data === undefined : type === CONNECT && (data === undefined || isPlainObject(data)));
    return isValid ? { type, nsp, data } : mismatch("a packet of Socket.IO", type);
  }

  /** The adapter sends `[uid, packet, options]`, or an object whose `packet` is a packet or an answer. */
  private toRedis(message: Untyped): unknown {
    const key = Array.isArray(message) ? 1 : "packet";
    const packet = message[key];
    const answer = this.answers.get(packet);
    const isEvent = !answer && packet?.type === EVENT && Array.isArray(packet.data);
    if (!answer && !isEvent) return { message };
    const rest = Object.assign(key === 1 ? [] : {}, message, { [key]: answer ? null : { ...packet, data: null } });
    const [event, values] = answer ?? [packet.data[0], packet.data.slice(1)];
    return { message: rest, event, isAnswer: !!answer, body: this.write(event, !!answer, values) };
  }

  private fromRedis(input: Uint8Array): unknown {
    try {
      const { message, event, isAnswer, body } = MsgPack.deserialize(input);
      const key = Array.isArray(message) ? 1 : "packet";
      if (isAnswer) message[key] = this.read(event, true, body)[0];
      else if (body) message[key].data = [event].concat(this.read(event, false, body));
      return message ?? [];
    } catch (error) {
      // The adapter does not catch it, and passes over a message with no packet.
      console.error(`twinpack: A message from Redis was dropped: ${(error as Error).message}`);
      return [];
    }
  }
}

/** As much of an event emitter as Socket.IO asks of a decoder, whose only event is "decoded". */
class Emitter {
  private readonly listeners = new Set<(packet: SocketPacket) => void>();

  on(_event: string, listener: (packet: SocketPacket) => void): void {
    this.listeners.add(listener);
  }

  off(_event: string, listener: (packet: SocketPacket) => void): void {
    this.listeners.delete(listener);
  }

  removeListener(event: string, listener: (packet: SocketPacket) => void): void {
    this.off(event, listener);
  }

  /** A packet is one chunk, so there is nothing to let go of. */
  destroy(): void {}

  protected emit(packet: SocketPacket): void {
    this.listeners.forEach((listener) => listener(packet));
  }
}
