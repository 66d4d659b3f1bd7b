import { Json, MsgPack, t } from "twinpack";
import {
  classTransformer,
  contender,
  msgpackJavascript,
  msgpackr,
  nativeJson,
  Rotation,
  twinpack,
} from "./contenders.js";
import { timeInterleaved } from "./measure.js";
import { chat, idle, plainOf, rolePlaying } from "./ordinary.js";
import { makeWorld, plainWorld, World } from "./save.js";
import { Entity, makeSnapshot, plainEntity, plainSnapshot, Snapshot } from "./snapshot.js";

const rotation = (count, make) => Rotation.from({ length: count }, (_, i) => make(i + 1));

/** An ordinary model in both formats, with generated code and with closures. The peer keeps doubles too. */
function ordinaryRows(name, { type, make }, count) {
  const row = (format, options) => () => {
    const values = rotation(count, make);
    const peer = format === Json ? nativeJson(values.map(plainOf)) : msgpackr(values.map(plainOf), { float32: false });
    return { ours: twinpack(format, values, type, options), peers: [peer] };
  };
  return {
    [`MessagePack ${name}`]: row(MsgPack),
    [`MessagePack ${name}, closures`]: row(MsgPack, { codegen: false }),
    [`JSON ${name}`]: row(Json),
    [`JSON ${name}, closures`]: row(Json, { codegen: false }),
  };
}

/**
 * The rows of the benchmark. `ours` is compared with the fastest of `peers`; `others` are shown beside them.
 * `extras` brings the contenders that not every runtime can load.
 */
export function makeRows({ level, extras = {} }) {
  const snapshot = rotation(4, makeSnapshot);
  const plain = snapshot.map(plainSnapshot);
  const packet = rotation(64, (i) => snapshot[0].entities[i]);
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
        ...(extras.handWritten?.(snapshot[0]) ?? []),
      ],
    }),
    "MessagePack packet": () => ({
      ours: twinpack(MsgPack, packet, Entity),
      ...binaryPeers(packet.map(plainEntity)),
    }),
    "MessagePack packet, `serializeInto`": () => ({
      ours: contender(
        "twinpack",
        packet,
        (value) => packetCodec.serializeInto(value, buffer),
        (input) => packetCodec.deserialize(typeof input === "number" ? buffer.subarray(0, input) : input),
        packet.map((value) => packetCodec.serialize(value)),
      ),
      peers: [msgpackr(packet.map(plainEntity))],
    }),
    "MessagePack save": () => ({ ours: twinpack(MsgPack, world, World), ...binaryPeers(plainWorld(world)) }),
    "MessagePack snapshot, closures": () => ({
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
      peers: [
        nativeJson(
          plain,
          snapshot.map((value) => Json.serialize(value, Snapshot)),
        ),
      ],
      others: [classTransformer(snapshot), ...(extras.json?.(plain) ?? [])],
    }),
    "JSON level, untyped": () => level && { ours: twinpack(Json, level, t.any), peers: [nativeJson(level)] },
    ...ordinaryRows("role-playing save", rolePlaying, 8),
    ...ordinaryRows("idle game", idle, 8),
    // More distinct strings than any contender's cache holds.
    ...ordinaryRows("chat", chat, 40),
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
  const all = [ours, ...peers, ...others].filter(Boolean);
  for (const { name: who, isRight } of all) {
    if (!isRight((actual, expected) => isSame(actual, expected, who.startsWith("twinpack"))))
      throw new Error(`${who} got "${name}" wrong`);
  }
  const [writes, reads] = ["write", "read"].map((direction) => timeInterleaved(all.map((each) => each[direction])));
  const ratio = (times) => Math.min(...times.slice(1, 1 + peers.length)) / times[0];
  const details = all.map(({ name, size }, i) => ({ name, size, write: writes[i], read: reads[i] }));
  return { name, against: peers.map((peer) => peer.name), write: ratio(writes), read: ratio(reads), details };
}
