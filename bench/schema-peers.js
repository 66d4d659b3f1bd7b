// Peers that, like the compact layout, leave names off the wire, and the peer that generates a JSON writer.
import avro from "avsc";
import fastJsonStringify from "fast-json-stringify";
import protobuf from "protobufjs";
import { contender } from "./contenders.js";

const record = (name, fields) => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});
const floats = (name, axes) => record(name, Object.fromEntries([...axes].map((axis) => [axis, "float"])));

const AVRO_ENTITY = record("Entity", {
  id: "int",
  name: "string",
  position: floats("Vector3", "xyz"),
  velocity: "Vector3",
  rotation: floats("Quaternion", "xyzw"),
  health: "int",
  team: "int",
  alive: "boolean",
});

// With `required`, zeros are written and read as own properties, so that the result can be compared as it is.
const PROTO = `syntax = "proto2";
  message Vector3 { required float x = 1; required float y = 2; required float z = 3; }
  message Quaternion { required float x = 1; required float y = 2; required float z = 3; required float w = 4; }
  message Entity {
    required uint32 id = 1; required string name = 2; required Vector3 position = 3; required Vector3 velocity = 4;
    required Quaternion rotation = 5; required uint32 health = 6; required uint32 team = 7; required bool alive = 8;
  }
  message Snapshot { required uint32 tick = 1; repeated Entity entities = 2; }`;

export function schemas(plain) {
  const avroType = avro.Type.forSchema(
    record("Snapshot", { tick: "int", entities: { type: "array", items: AVRO_ENTITY } }),
  );
  const protoType = protobuf.parse(PROTO).root.lookupType("Snapshot");
  const buffer = Buffer.alloc(65536);
  return [
    // Into a reused buffer, which is avsc's fastest way.
    contender(
      "avsc",
      plain,
      (value) => buffer.subarray(0, avroType.encode(value, buffer)),
      (bytes) => avroType.fromBuffer(bytes),
    ),
    contender(
      "protobufjs",
      plain,
      (value) => protoType.encode(value).finish(),
      (bytes) => protoType.decode(bytes),
    ),
  ];
}

export function json(plain) {
  const object = (properties) => ({ type: "object", properties, required: Object.keys(properties) });
  const vector = (axes) => object(Object.fromEntries([...axes].map((axis) => [axis, { type: "number" }])));
  const integer = { type: "integer" };
  const entity = object({
    id: integer,
    name: { type: "string" },
    position: vector("xyz"),
    velocity: vector("xyz"),
    rotation: vector("xyzw"),
    health: integer,
    team: integer,
    alive: { type: "boolean" },
  });
  return [
    contender(
      "fast-json-stringify / JSON.parse",
      plain,
      fastJsonStringify(object({ tick: integer, entities: { type: "array", items: entity } })),
      JSON.parse,
    ),
  ];
}
