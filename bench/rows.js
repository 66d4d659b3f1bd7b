import { Json, MsgPack, t } from "twinpack";
import { classTransformer, contender, msgpackJavascript, msgpackr, nativeJson, twinpack } from "./contenders.js";
import { timeInterleaved } from "./measure.js";
import { makeWorld, plainWorld, World } from "./save.js";
import { Entity, makeSnapshot, plainEntity, plainSnapshot, Snapshot } from "./snapshot.js";

/**
 * The rows of the benchmark. `ours` is compared with the fastest of `peers`; `others` are shown beside them.
 * `extras` brings the contenders that not every runtime can load.
 */
export function makeRows({ level, extras = {} }) {
  const snapshot = makeSnapshot();
  const plain = plainSnapshot(snapshot);
  const packet = snapshot.entities[17];
  const world = makeWorld();
  const buffer = new Uint8Array(256);
  const packetCodec = MsgPack.codec(Entity);
  const binaryPeers = (data, float32) => ({
    peers: [msgpackr(data, { float32 })],
    others: [msgpackJavascript(data, float32)],
  });

  const rows = {
    "MessagePack snapshot": () => ({
      ours: twinpack(MsgPack, snapshot, Snapshot),
      peers: [msgpackr(plain)],
      others: [
        msgpackJavascript(plain),
        contender(
          "twinpack, without a codec",
          snapshot,
          (value) => MsgPack.serialize(value, Snapshot),
          (bytes) => MsgPack.deserialize(bytes, Snapshot),
        ),
        ...(extras.handWritten?.(snapshot) ?? []),
      ],
    }),
    "MessagePack packet": () => ({
      ours: twinpack(MsgPack, packet, Entity),
      ...binaryPeers(plainEntity(packet)),
    }),
    "MessagePack packet, `serializeInto`": () => ({
      ours: {
        ...twinpack(MsgPack, packet, Entity),
        write: () => packetCodec.serializeInto(packet, buffer),
        decode: (end) => packetCodec.deserialize(buffer.subarray(0, end)),
      },
      peers: [msgpackr(plainEntity(packet))],
    }),
    "MessagePack save": () => ({ ours: twinpack(MsgPack, world, World), ...binaryPeers(plainWorld(world)) }),
    "MessagePack snapshot, `codegen: false`": () => ({
      ours: twinpack(MsgPack, snapshot, Snapshot, { codegen: false }),
      peers: [msgpackr(plain)],
    }),
    // A level has float64 values, which a peer set to float32 would round.
    "MessagePack level, untyped": () =>
      level && { ours: twinpack(MsgPack, level, t.any), ...binaryPeers(level, false) },
    "compact snapshot": () => ({
      ours: twinpack(MsgPack, snapshot, Snapshot, { layout: "compact" }),
      peers: [
        msgpackr(plain, { useRecords: true, structures: [] }, "msgpackr, shared records"),
        ...(extras.schemas?.(plain) ?? []),
      ],
    }),
    "JSON snapshot": () => ({
      ours: twinpack(Json, snapshot, Snapshot),
      peers: [nativeJson(plain, Json.serialize(snapshot, Snapshot))],
      others: [classTransformer(snapshot), ...(extras.json?.(plain) ?? [])],
    }),
    "JSON level, untyped": () => level && { ours: twinpack(Json, level, t.any), peers: [nativeJson(level)] },
  };
  return Object.entries(rows);
}

/** Equal data. Numbers may differ by the rounding to float32 that the shorter JSON text stands for. */
function isSame(actual, expected, sameClasses) {
  if (typeof expected === "number") return actual === expected || (!sameClasses && Math.fround(actual) === expected);
  if (typeof expected !== "object" || !expected) return actual === expected;
  if (!actual || (sameClasses && actual.constructor !== expected.constructor)) return false;
  if (expected instanceof Date) return +actual === +expected;
  if (expected instanceof Map) return isSame([...actual], [...expected], sameClasses);
  const keys = Object.keys(expected);
  return (
    keys.length === Object.keys(actual).length && keys.every((key) => isSame(actual[key], expected[key], sameClasses))
  );
}

/** Checks every contender's result, then times them all in turns. */
export function measureRow(name, { ours, peers, others = [] }) {
  const all = [ours, ...peers, ...others];
  for (const { name: who, expected, write, read, decode } of all) {
    const isRight = [read(), decode(write())].every((result) => isSame(result, expected, who.startsWith("twinpack")));
    if (!isRight) throw new Error(`${who} got "${name}" wrong`);
  }
  const [writes, reads] = ["write", "read"].map((direction) => timeInterleaved(all.map((each) => each[direction])));
  const ratio = (times) => Math.min(...times.slice(1, 1 + peers.length)) / times[0];
  const details = all.map(({ name, size }, i) => ({ name, size, write: writes[i], read: reads[i] }));
  return { name, against: peers.map((peer) => peer.name), write: ratio(writes), read: ratio(reads), details };
}
