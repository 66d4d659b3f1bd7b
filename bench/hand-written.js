// The snapshot's MessagePack, written and read by hand with no checks at all: the practical limit.
import { Quaternion, Vector3 } from "twinpack";
import { contender } from "./contenders.js";
import { Entity, Snapshot } from "./snapshot.js";

const out = new Uint8Array(65536);
const view = new DataView(out.buffer);

function putUnsigned(p, value) {
  if (value < 128) out[p++] = value;
  else if (value < 256) view.setUint16((p += 2) - 2, 0xcc00 | value);
  else if (value < 65536) view.setUint32((p += 3) - 3, 0xcd000000 | (value << 8));
  else {
    out[p] = 0xce;
    view.setUint32((p += 5) - 4, value);
  }
  return p;
}

function putXyz(p, header, x, y, z) {
  view.setUint32(p, header);
  view.setFloat32(p + 4, x);
  view.setUint32(p + 8, 0xa179ca00);
  view.setFloat32(p + 11, y);
  view.setUint32(p + 15, 0xa17aca00);
  view.setFloat32(p + 18, z);
  return p + 22;
}

function putWords(p, length, first, second, third) {
  view.setUint32(p, first);
  view.setUint32(p + 4, second);
  view.setUint32(p + 8, third);
  return p + length;
}

function write({ tick, entities }) {
  let p = putUnsigned(putWords(0, 6, 0x82a47469, 0x636b0000, 0), tick);
  p = putWords(p, 12, 0xa8656e74, 0x69746965, 0x73dc0000 | entities.length);
  for (const { id, name, position, velocity, rotation, health, team, alive } of entities) {
    p = putUnsigned(putWords(p, 4, 0x88a26964, 0, 0), id);
    p = putWords(p, 6, 0xa46e616d, 0x65a00000 | (name.length << 16), 0);
    for (let i = 0; i < name.length; i++) out[p++] = name.charCodeAt(i);
    p = putXyz(putWords(p, 9, 0xa8706f73, 0x6974696f, 0x6e000000), 0x83a178ca, position.x, position.y, position.z);
    p = putXyz(putWords(p, 9, 0xa876656c, 0x6f636974, 0x79000000), 0x83a178ca, velocity.x, velocity.y, velocity.z);
    p = putXyz(putWords(p, 9, 0xa8726f74, 0x6174696f, 0x6e000000), 0x84a178ca, rotation.x, rotation.y, rotation.z);
    view.setUint32(p, 0xa177ca00);
    view.setFloat32(p + 3, rotation.w);
    p = putUnsigned(putWords(p + 7, 7, 0xa6686561, 0x6c746800, 0), health);
    p = putUnsigned(putWords(p, 5, 0xa4746561, 0x6d000000, 0), team);
    p = putWords(p, 7, 0xa5616c69, alive ? 0x7665c300 : 0x7665c200, 0);
  }
  return out.slice(0, p);
}

const codes = Array.from({ length: 32 }, (_, length) => new Array(length).fill(0));

function read(bytes) {
  const input = new DataView(bytes.buffer, bytes.byteOffset);
  let p = 0;
  const unsigned = (keyLength) => {
    const tag = bytes[(p += keyLength + 1) - 1];
    return tag < 128
      ? tag
      : tag === 0xcc
        ? bytes[p++]
        : tag === 0xcd
          ? input.getUint16((p += 2) - 2)
          : input.getUint32((p += 4) - 4);
  };
  const snapshot = new Snapshot();
  snapshot.tick = unsigned(6);
  for (let count = input.getUint16((p += 12) - 2); count > 0; count--) {
    const entity = new Entity();
    entity.id = unsigned(4);
    const name = codes[bytes[(p += 6) - 1] & 31];
    for (let i = 0; i < name.length; i++) name[i] = bytes[p++];
    entity.name = String.fromCharCode.apply(null, name);
    entity.position = new Vector3(input.getFloat32(p + 13), input.getFloat32(p + 20), input.getFloat32(p + 27));
    entity.velocity = new Vector3(input.getFloat32(p + 44), input.getFloat32(p + 51), input.getFloat32(p + 58));
    entity.rotation = new Quaternion(
      input.getFloat32(p + 75),
      input.getFloat32(p + 82),
      input.getFloat32(p + 89),
      input.getFloat32(p + 96),
    );
    entity.health = unsigned(107);
    entity.team = unsigned(5);
    entity.alive = bytes[(p += 7) - 1] === 0xc3;
    snapshot.entities.push(entity);
  }
  return snapshot;
}

export const handWritten = (snapshot) => [contender("written by hand, no checks", snapshot, write, read)];
