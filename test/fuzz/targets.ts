import { deepStrictEqual } from "node:assert";
import { clone, Json, MsgPack, t } from "../../src/index.js";
import { DeltaCodec, Protocol, ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { seal } from "../../src/net/patch-io.js";
import { sealPacket } from "../../src/net/replication/packet.js";
import { outcome } from "../support/mutate.js";

function resealed(packet) {
  if (packet.length >= 4) sealPacket(packet, new DataView(packet.buffer, packet.byteOffset), packet.length);
  return packet;
}

/** For a type and its values: valid inputs, each with a function that reads a damaged copy and throws on a fault. */
export function fuzzTargets(
  type,
  [value, other],
  options,
): [name: string, input: Uint8Array, read: (input: Uint8Array) => void][] {
  const reader = (format, extra) => (input) => {
    const [fast, slow] = [true, false].map((codegen) =>
      outcome(() => format.deserialize(input, type, { ...options, ...extra, codegen })),
    );
    deepStrictEqual(fast, slow);
    outcome(() => format.deserialize(input, undefined, { ...options, ...extra }));
    outcome(() => {
      const decoder = format.decoder(type, { ...options, ...extra });
      return [decoder.push(input.subarray(0, 9)), decoder.push(input.subarray(9)), decoder.end()];
    });
  };
  const [text, bytes] = [Json.serializeToBytes(value, type, options), MsgPack.serialize(value, type, options)];
  const protocol = new Protocol({ 1: t.tuple(type) });
  const delta = new DeltaCodec(type);
  const apply = (patch) => {
    const replica = clone(value, type);
    if (outcome(() => delta.apply(replica, patch)).code) deepStrictEqual(replica, value);
  };
  const sender = new ReplicationSender(type);
  sender.update(value);
  const first = sender.packetFor(1);
  sender.acknowledge(1, 1);
  sender.update(other);
  const receive = (packet) => {
    const receiver = new ReplicationReceiver(type);
    receiver.receive(first);
    if (outcome(() => receiver.receive(packet)).code) deepStrictEqual(receiver.state, value);
  };
  return [
    [
      "packet",
      protocol.encode({ type: 1, value: [value] }),
      (input) => outcome(() => [protocol.decode(input), protocol.decoder().push(input)]),
    ],
    // Sealing the damage again gets it past the checksum, as an attacker would.
    ["patch", delta.diff(value, other), (input) => apply(seal(input))],
    ["replication", sender.packetFor(1), (input) => receive(resealed(input))],
    ["JSON", text, reader(Json, {})],
    ["strict JSON", text, reader(Json, { strict: true, unknownMembers: "error" })],
    ["MessagePack", bytes, reader(MsgPack, {})],
    ["little-endian MessagePack", bytes, reader(MsgPack, { endianness: "little" })],
  ];
}
