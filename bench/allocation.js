// Bytes allocated per call in the steady state. Needs --expose-gc.
import { getHeapStatistics } from "node:v8";
import { defineContract, MsgPack, Quaternion, t, Vector3 } from "twinpack";
import { table } from "./measure.js";

class Move {
  constructor() {
    this.id = 0;
    this.time = 0;
    this.position = new Vector3();
    this.rotation = new Quaternion();
  }
}
defineContract(Move, {
  members: { id: t.uint32, time: t.float64, position: t.vector(Vector3, t.float32), rotation: Quaternion },
});

const CALLS = 1000;

/** The least of several batches, each too small to set off a collection, less what measuring itself allocates. */
function bytesPerCall(run) {
  const batch = (calls) => {
    globalThis.gc({ type: "minor" });
    const before = getHeapStatistics().used_heap_size;
    for (let i = 0; i < calls; i++) run();
    return getHeapStatistics().used_heap_size - before;
  };
  for (let i = 0; i < 300; i++) batch(CALLS);
  const least = (calls) => Math.min(...Array.from({ length: 20 }, () => batch(calls)));
  return Math.round((least(CALLS) - least(0)) / CALLS);
}

export function allocationTable() {
  const rows = ["map", "compact"].map((layout) => {
    const codec = MsgPack.codec(Move, { layout });
    const [move, target, buffer] = [new Move(), new Move(), new Uint8Array(256)];
    Object.assign(move, {
      id: 70000,
      time: 1234.5678,
      position: new Vector3(1.5, 2.5, -3.25),
      rotation: new Quaternion(0.5, 0.5, 0.5, 0.5),
    });
    const bytes = codec.serialize(move);
    const calls = [
      () => codec.serializeInto(move, buffer),
      () => codec.deserializeInto(bytes, target),
      () => codec.serialize(move),
      () => codec.deserialize(bytes),
    ];
    return [layout, ...calls.map(bytesPerCall)];
  });
  return table(["layout", "`serializeInto`", "`deserializeInto`", "`serialize`", "`deserialize`"], rows);
}
