// The sizes and times of deltas, beside @colyseus/schema.
import { Decoder, Encoder, schema, t as field } from "@colyseus/schema";
import { deepStrictEqual } from "node:assert";
import { clone, MsgPack, t, Vector3 } from "twinpack";
import { DeltaCodec } from "twinpack/net";
import { SchemaEntity, toSchemaEntity } from "./colyseus-schema.js";
import { formatTime, table, timeInterleaved } from "./measure.js";
import { entityMembers, makeSnapshot, plainSnapshot, Snapshot } from "./snapshot.js";

const State = schema({ tick: field.uint32(), entities: field.array(SchemaEntity) }, "State");
Encoder.BUFFER_SIZE = 65536;

/** Changes the tick and the position of `count` entities, spread over the list. Two calls undo the move. */
function move(state, count) {
  state.tick++;
  for (let i = 0; i < count; i++) {
    const { position } = state.entities[199 - (i * 200) / count];
    position.x = -position.x;
    position.y = -position.y;
    position.z = -position.z;
  }
}

function colyseus(count) {
  const { tick, entities } = plainSnapshot(makeSnapshot());
  const state = new State({ tick });
  for (const entity of entities) state.entities.push(toSchemaEntity(entity));
  const [encoder, decoder] = [new Encoder(state), new Decoder(new State())];
  const full = encoder.encodeAll().slice();
  encoder.discardChanges();
  decoder.decode(full);
  const encode = () => {
    move(state, count);
    const bytes = encoder.encode();
    encoder.discardChanges();
    return bytes;
  };
  const patch = Uint8Array.from(encode());
  decoder.decode(patch);
  deepStrictEqual(decoder.state.toJSON(), state.toJSON());
  return { fullSize: full.length, size: patch.length, encode, apply: () => decoder.decode(patch) };
}

function twinpack(type, count) {
  const delta = new DeltaCodec(type);
  const [previous, current, replica] = [makeSnapshot(), makeSnapshot(), clone(makeSnapshot(), type)];
  move(current, count);
  const patch = delta.diff(previous, current);
  deepStrictEqual(delta.apply(replica, patch), clone(current, type));
  const fullSize = MsgPack.serialize(previous, type, { layout: "compact" }).length;
  // A game has to keep the previous state too; bringing that copy up to date costs one more `apply`.
  return {
    fullSize,
    size: patch.length,
    encode: () => delta.diff(previous, current),
    apply: () => delta.apply(replica, patch),
  };
}

export function deltaTable() {
  const position = t.vector(Vector3, t.quantized(-500, 500, 16));
  const Quantized = t.object({
    tick: t.uint32,
    entities: t.array(t.object({ ...entityMembers, position }), { id: "id" }),
  });
  const rows = [1, 20, 200].map((count) => {
    const [ours, theirs] = [twinpack(Snapshot, count), colyseus(count)];
    const times = timeInterleaved([ours.encode, theirs.encode, ours.apply, theirs.apply]).map(formatTime);
    return [
      `${count} moved`,
      ours.size,
      twinpack(Quantized, count).size,
      theirs.size,
      `${times[0]} / ${times[1]}`,
      `${times[2]} / ${times[3]}`,
    ];
  });
  const full = [
    "full state",
    twinpack(Snapshot, 1).fullSize,
    twinpack(Quantized, 1).fullSize,
    colyseus(1).fullSize,
    "",
    "",
  ];
  return table(
    [
      "change",
      "twinpack bytes",
      "with 16-bit positions",
      "Colyseus bytes",
      "encode: ours / theirs",
      "apply: ours / theirs",
    ],
    [full, ...rows],
  );
}
