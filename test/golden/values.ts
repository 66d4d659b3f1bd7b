// What the files in test/fixtures/v1 hold. Neither those files nor these types and values may ever change: they stand
// for the data that players already have. A new wire form gets a new folder.
import {
  Bounds,
  clone,
  Color32,
  DateTimeOffset,
  Decimal,
  defineContract,
  Guid,
  Json,
  Matrix4x4,
  MsgPack,
  MsgPackExtension,
  Quaternion,
  t,
  TimeSpan,
  Uri,
  Vector2,
  Vector3,
  Version,
} from "../../src/index.js";
import { readFileSync } from "node:fs";
import { DeltaCodec, Protocol, ReplicationReceiver } from "../../src/net/index.js";
import { SaveFormat } from "../../src/save/index.js";
import { make } from "../support/paths.js";

class Tool {
  name = "";
}
class Blade extends Tool {
  edge = 0;
}
class Camp {
  fires = 1;
  flag: string | undefined = "red";
}
defineContract(Tool, { name: "Golden.Tool", members: { name: t.string } });
defineContract(Blade, { name: "Golden.Blade", members: { edge: { type: t.float32, key: 3 } } });

const State = t.object({
  tick: t.uint32,
  numbers: t.tuple(t.int8, t.safeInt, t.int64, t.uint64, t.number, t.float32, t.float64, t.float64),
  text: t.tuple(t.string, t.char, t.boolean, t.literal("a", "b")),
  enums: t.tuple(t.enum({ A: 0, B: 1 }), t.flags({ A: 1, B: 2 })),
  values: t.tuple(Date, DateTimeOffset, TimeSpan, Guid, Uri, Version, Decimal, t.bytes, Int16Array),
  math: t.tuple(Vector2, Color32, Bounds, Matrix4x4),
  units: t.array(
    t.object({ id: t.uint16, at: t.vector(Vector3, t.float32), heat: t.quantized(0, 4095, 12), facing: t.rotation() }),
    { id: "id" },
  ),
  tools: t.array(t.nullable(Tool)),
  dictionaries: t.tuple(
    t.map(t.string, t.int8),
    t.map(t.int8, t.string),
    t.record(t.int8),
    t.set(t.string),
    t.entry(t.string, t.int8),
  ),
  shape: t.union("kind", { dot: t.object({ size: t.int8 }), line: t.object({ length: t.int8 }) }),
  camp: Camp,
  absent: t.optional(t.string),
  untyped: t.any,
});

const unit = (id, x, heat = 0, facing = new Quaternion()) => ({ id, at: new Vector3(x, 0.5, -2), heat, facing });

const earlier = (): any => ({
  tick: 1000,
  numbers: [-5, 2 ** 40, -(2n ** 63n), 2n ** 64n - 1n, 0.1, Math.fround(0.1), NaN, -0],
  text: ['Zoë "龍" 🐉\n', "x", true, "b"],
  enums: [1, 3],
  values: [
    new Date("2024-02-29T12:34:56.789Z"),
    DateTimeOffset.parse("2022-01-31T13:15:05.2151663-02:00"),
    TimeSpan.parse("1.02:03:04.005"),
    Guid.parse("00112233-4455-6677-8899-aabbccddeeff"),
    new Uri("maps/a b"),
    Version.parse("1.4.2"),
    Decimal.parse("-1.50"),
    Uint8Array.of(0, 255),
    Int16Array.of(-300),
  ],
  math: [new Vector2(0.1, 2), new Color32(1, 2, 3, 4), new Bounds(new Vector3(1)), make(Matrix4x4, { m03: 10 })],
  units: [unit(1, 1), unit(2, 2), unit(3, 3)],
  tools: [make(Tool, { name: "Rope" }), make(Blade, { name: "Axe", edge: 1.5 }), null],
  dictionaries: [
    new Map([
      ["a", 1],
      ["b", 2],
    ]),
    new Map([[1, "a"]]),
    { _type: 1, $value: 2 },
    new Set(["a"]),
    ["gold", 5],
  ],
  shape: { kind: "dot", size: 1 },
  camp: make(Camp, { flag: undefined, late: 7 }),
  untyped: {
    list: [
      5n,
      undefined,
      Infinity,
      new Date(1),
      new Set([new Vector3(1)]),
      new Map([[1, Guid.empty]]),
      new MsgPackExtension(9, Uint8Array.of(1)),
    ],
    blade: new Blade(),
    escaped: { _type: "Golden.Tool" },
  },
});

function later() {
  const state = Object.assign(earlier(), { tick: 999, shape: { kind: "line", length: 2 }, absent: "here" });
  state.units = [unit(3, 3, 4095), unit(4, 4), unit(1, 8, 0, new Quaternion(1, 0, 0, 0))];
  state.tools = [null, make(Blade, { name: "Axe", edge: 2 })];
  state.text[0] = "new";
  state.dictionaries.splice(
    0,
    4,
    new Map([
      ["c", 3],
      ["b", 4],
    ]),
    new Map(),
    { _type: 1 },
    new Set(["b", "a"]),
  );
  state.untyped.list.push("more");
  return state;
}

function withSharing() {
  const state = earlier();
  state.tools[2] = state.tools[1];
  state.untyped.self = state.untyped;
  return state;
}

const stream = (format, value, options?) => ({
  value,
  write: () => format.serialize(value(), State, options),
  read: (bytes) => format.deserialize(bytes, State, { references: options?.references }),
});

const save = (value, options) => ({
  value,
  // Another version of the compressor may choose other bytes.
  isWrittenAlike: !options.compress,
  write: () => new SaveFormat(State, { version: 7, ...options }).encode(value(), { summary: { title: "Slot 1" } }),
  read: (bytes) => new SaveFormat(State, { version: 7 }).decode(bytes),
});

function receive(packets) {
  const receiver = new ReplicationReceiver(State);
  for (const packet of packets) receiver.receive(packet);
  return receiver.state;
}

const protocol = new Protocol({ 7: State });
const references = "preserve";

export const GOLDEN: Record<string, any> = {
  "state.json": stream(Json, earlier),
  "references.json": stream(Json, withSharing, { references }),
  "map.msgpack": stream(MsgPack, earlier),
  "compact.msgpack": stream(MsgPack, earlier, { layout: "compact" }),
  "references.msgpack": stream(MsgPack, withSharing, { references }),
  "references-compact.msgpack": stream(MsgPack, withSharing, { references, layout: "compact" }),
  "msgpack.save": save(earlier, {}),
  "json.save": save(earlier, { format: "json" }),
  "compressed.save": save(earlier, { compress: true }),
  "references.save": save(withSharing, { references }),
  "code.txt": {
    value: earlier,
    isWrittenAlike: false,
    write: () => new SaveFormat(State).toText(earlier()),
    read: (bytes) => new SaveFormat(State).fromText(String(bytes)),
  },
  "message.packet": {
    value: earlier,
    write: () => protocol.encode({ type: 7, value: earlier() }),
    read: (bytes) => protocol.decode(bytes).value,
  },
  "fingerprint.txt": { value: () => protocol.fingerprint, write: () => protocol.fingerprint, read: String },
  "later.patch": {
    value: later,
    write: () => new DeltaCodec(State).diff(earlier(), later()),
    read: (bytes) => new DeltaCodec(State).apply(clone(earlier(), State), bytes),
  },
  "full.replication": { value: earlier, isWrittenAlike: false, read: (bytes) => receive([bytes]) },
  "delta.replication": {
    value: later,
    isWrittenAlike: false,
    read: (bytes) => receive([readFileSync("test/fixtures/v1/full.replication"), bytes]),
  },
};

export const migrated = (bytes) =>
  new SaveFormat(State, { version: 8, migrations: { 8: (data) => data } }).decode(bytes);
