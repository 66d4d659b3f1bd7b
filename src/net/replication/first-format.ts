import type { Codec } from "../../api/codec.js";
import { MsgPack } from "../../api/msgpack.js";
import { type BinaryInput, type OwnedBytes, viewOf } from "../../core/bytes.js";
import type { SerializationOptions } from "../../core/options.js";
import type { Type } from "../../core/type.js";
import { DeltaCodec, deltaOptions } from "../delta.js";
import { failToFit, unseal } from "../patch-io.js";
import { ReplicationSender } from "./sender.js";

/** The sequence number and the distance of the baseline. */
const HEADER_SIZE = 5;

/** Reads the packets of the first format, which are patches from one whole state to another. */
export class FirstFormatDecoder<T> {
  private readonly states: Codec<T, BinaryInput, OwnedBytes>;
  private readonly delta: DeltaCodec<T>;
  private readonly baselines = new Map<number, Uint8Array>();
  /** Turns each state into a packet of today's format. */
  readonly relay: ReplicationSender<T>;

  constructor(
    type: Type<T>,
    private readonly history: number,
    options: SerializationOptions,
  ) {
    this.states = MsgPack.codec(type, deltaOptions(options));
    this.delta = new DeltaCodec(type, options);
    this.relay = new ReplicationSender(type, options);
  }

  /** The packet's sequence number, and its state if that is after `after` and its baseline is still here. */
  decode(packet: Uint8Array, after: number): [sequence: number, state?: [T]] {
    const { states, baselines } = this;
    const bytes = unseal(packet);
    if (bytes.length < HEADER_SIZE) failToFit();
    const sequence = viewOf(bytes).getUint32(0);
    const body = bytes.subarray(HEADER_SIZE);
    const baseline = bytes[4] ? baselines.get(sequence - bytes[4]) : undefined;
    if (sequence <= after || (bytes[4] && !baseline)) return [sequence];
    const state = baseline ? this.delta.applyUnsealed(states.deserialize(baseline), body) : states.deserialize(body);
    baselines.set(sequence, states.serialize(state));
    for (const old of Array.from(baselines.keys())) if (old < sequence - this.history) baselines.delete(old);
    return [sequence, [state]];
  }
}
