import type { Codec } from "../api/codec.js";
import { MsgPack } from "../api/msgpack.js";
import { type BinaryInput, concatBytes, type OwnedBytes, viewOf } from "../core/bytes.js";
import { fail, outOfRange } from "../core/errors.js";
import type { SerializationOptions } from "../core/options.js";
import type { Type } from "../core/type.js";
import { DeltaCodec, deltaOptions } from "./delta.js";
import { CHECKSUM_SIZE, failToFit, seal, unseal } from "./patch-io.js";

/** The options of a sender and of its receivers, which should be the same. */
export interface ReplicationOptions extends SerializationOptions {
  /** How many states are kept as baselines, from 1 to 255. A client that lags further gets a full state. Default 32. */
  history?: number;
}

// A packet: checksum, uint32 sequence number, one byte for how far back the baseline is, then the body.
const HEADER_SIZE = 5;
const FULL_STATE = 0;

/** What both ends have: the codecs, and the last few states by sequence number. */
class History<T, Entry> {
  readonly states: Codec<T, BinaryInput, OwnedBytes>;
  readonly delta: DeltaCodec<T>;
  readonly entries = new Map<number, Entry>();
  private readonly size: number;

  constructor(type: Type<T>, { history = 32, ...options }: ReplicationOptions = {}) {
    this.size =
      history >= 1 && history === (history & 255) ? history : outOfRange("a history of 1 to 255 states", history);
    this.states = MsgPack.codec(type, deltaOptions(options));
    this.delta = new DeltaCodec(type, options);
  }

  add(sequence: number, entry: Entry): void {
    this.entries.set(sequence, entry);
    // The newest state comes on top of its possible baselines.
    for (const old of Array.from(this.entries.keys())) if (old < sequence - this.size) this.entries.delete(old);
  }
}

/** Sends a changing state to many clients over a link that may lose, repeat and reorder packets. */
export class ReplicationSender<T, Client = unknown> {
  /** The number of the latest state; 0 before the first. */
  sequence = 0;
  private readonly history: History<T, T>;
  private readonly acknowledged = new Map<Client, number>();
  private fullState: Uint8Array | undefined;
  /** The latest state's packets, by their baseline. */
  private readonly packets = new Map<number, OwnedBytes>();

  constructor(type: Type<T>, options?: ReplicationOptions) {
    this.history = new History(type, options);
  }

  /** Captures the state, usually once per tick. Returns its sequence number. */
  update(state: T): number {
    const { history } = this;
    const bytes = history.states.serialize(state);
    // The baseline is what a client has decoded, with its rounding, not what the server holds.
    history.add(this.sequence + 1, history.states.deserialize(bytes));
    this.fullState = bytes;
    this.packets.clear();
    return ++this.sequence;
  }

  /** The packet that brings a client up to date. Clients on the same baseline get the same array, so do not change it. */
  packetFor(client: Client): OwnedBytes {
    const acknowledged = this.acknowledged.get(client) ?? 0;
    const baseline = this.history.entries.has(acknowledged) ? acknowledged : 0;
    let packet = this.packets.get(baseline);
    if (!packet) this.packets.set(baseline, (packet = this.encode(baseline)));
    return packet;
  }

  /** Takes a client's `receiver.acknowledgement`. One that is stale or impossible is ignored; 0 asks for a full state. */
  acknowledge(client: Client, sequence: number): void {
    if (sequence === 0) this.remove(client);
    else if (this.history.entries.has(sequence) && sequence > (this.acknowledged.get(client) ?? 0))
      this.acknowledged.set(client, sequence);
  }

  /** Forgets a client that has left. */
  remove(client: Client): void {
    this.acknowledged.delete(client);
  }

  private encode(baseline: number): OwnedBytes {
    const { sequence, history } = this;
    const fullState = this.fullState ?? fail("unsupported", "There is no state to send; call update first");
    const patch = baseline
      ? history.delta.diff(history.entries.get(baseline) as T, history.entries.get(sequence) as T)
      : undefined;
    // The packet's checksum serves for the patch too.
    const packet = concatBytes([
      new Uint8Array(CHECKSUM_SIZE + HEADER_SIZE),
      patch?.subarray(CHECKSUM_SIZE) ?? fullState,
    ]);
    viewOf(packet).setUint32(CHECKSUM_SIZE, sequence);
    // A client that has the latest state gets a packet that it ignores, but that must not look like a full state.
    packet[CHECKSUM_SIZE + 4] = baseline ? Math.max(1, sequence - baseline) : FULL_STATE;
    return seal(packet);
  }
}

/** Follows a {@link ReplicationSender}. */
export class ReplicationReceiver<T> {
  /** The replica, once a state has arrived. It is changed in place, and its untouched objects keep their identity. */
  state: T | undefined = undefined;
  /** The number of the state that `state` has. */
  sequence = 0;
  /** What to send back for `sender.acknowledge`: `sequence`, or 0 while a full state is needed. */
  acknowledgement = 0;
  /** Baselines are kept as bytes, out of reach of what the game does to `state`. */
  private readonly history: History<T, Uint8Array>;

  constructor(type: Type<T>, options?: ReplicationOptions) {
    this.history = new History(type, options);
  }

  /** Returns whether the packet moved the state on. A damaged one throws, and changes nothing. */
  receive(packet: BinaryInput): boolean {
    const bytes = unseal(packet);
    if (bytes.length < HEADER_SIZE) failToFit();
    const sequence = viewOf(bytes).getUint32(0);
    if (sequence <= this.sequence) return false;
    const next = this.decode(sequence, bytes[4], bytes.subarray(HEADER_SIZE));
    if (!next) {
      this.acknowledgement = 0;
      return false;
    }
    const { states, delta } = this.history;
    const encoded = states.serialize(next[0]);
    this.state = this.sequence ? delta.apply(this.state as T, delta.diff(this.state as T, next[0])) : next[0];
    this.history.add(sequence, encoded);
    this.sequence = this.acknowledgement = sequence;
    return true;
  }

  /** The packet's state, unless its baseline is no longer here. */
  private decode(sequence: number, distance: number, body: Uint8Array): [T] | undefined {
    const { states, delta, entries } = this.history;
    if (distance === FULL_STATE) return [states.deserialize(body)];
    const baseline = entries.get(sequence - distance);
    return baseline && [delta.applyUnsealed(states.deserialize(baseline), body)];
  }
}
