import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { seededRandom } from "../../bench/random.js";
import { messagePackCSharp } from "../../src/dotnet/index.js";
import { Bounds, SerializationContext, t, Vector3 } from "../../src/index.js";
import { registerCocos } from "../../src/engines/cocos.js";
import { ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import * as cocos from "../engines/cocos-stand-ins.js";
import { runs } from "../support/arbitraries.js";
import { mutate, outcome } from "../support/mutate.js";
import { failure, fromHex, hex, make, onEveryPath } from "../support/paths.js";
import { FILES, Item, Move, move, Sword } from "./arena.js";

const file = (name) => readFileSync(`test/fixtures/interop/messagepack-csharp/${name}.msgpack`);
const unity = messagePackCSharp();
const [Match, match] = FILES.match;

describe("messagePackCSharp", () => {
  for (const [name, [type, value]] of Object.entries(FILES))
    it(`reads ${name}.msgpack, and writes the same bytes`, () => {
      deepStrictEqual(unity.deserialize(file(name), type), value);
      expect(hex(unity.serialize(value, type))).to.equal(hex(file(name)));
    });

  it("reads LZ4, and leaves a small value as it is", () => {
    deepStrictEqual(unity.deserialize(file("match-lz4"), Match), match);
    expect(hex(messagePackCSharp({ compression: "lz4Block" }).serialize(move, Move))).to.equal(hex(file("tiny-lz4")));
  });

  for (const compression of ["lz4Block", "lz4BlockArray"] as const) {
    const packing = messagePackCSharp({ compression });

    it(`writes ${compression} of any bytes, and bounds its unpacked size`, () => {
      const roundTrip = (bytes) =>
        deepStrictEqual(unity.deserialize(packing.serialize(bytes, t.bytes), t.bytes), bytes);
      fc.assert(
        fc.property(fc.uint8Array({ maxLength: 900, size: "max" }), fc.constantFrom(1, 3, 255), (bytes, mask) =>
          roundTrip(bytes.map((it) => it & mask)),
        ),
        runs(200),
      );
      const large = new Uint8Array(3e6);
      roundTrip(large);
      const packed = packing.serialize(large, t.bytes);
      expect(packed.length).to.be.below(2e4);
      failure(() => messagePackCSharp({ limits: { maxBytes: 1e6 } }).deserialize(packed), "limit");
    });

    it(`ends damaged ${compression} in a value or a SerializationError`, () => {
      const [random, bytes] = [seededRandom(1), packing.serialize(match, Match)];
      const codes = Array.from(
        { length: 2000 },
        () =>
          (
            outcome(() =>
              unity.deserialize(
                mutate(bytes, (limit) => Math.floor(random() * limit)),
                Match,
              ),
            ) as any
          ).code,
      );
      expect(codes).to.include("corrupt");
    });
  }

  it("reads a typeless object only into a named contract that fits", () => {
    const [sword] = FILES.items[1];
    for (const type of [t.any, Item, Sword]) deepStrictEqual(unity.deserialize(file("typeless"), type), sword);
    deepStrictEqual(unity.deserialize(unity.serialize({ all: [sword] })), { all: [sword] });
    failure(() => unity.deserialize(file("typeless"), Move), "unknown-type");
    failure(
      () => unity.deserialize(Buffer.from(file("typeless").toString("latin1").replace("Sword", "Shell"), "latin1")),
      "unknown-type",
    );
  });

  it("refuses what would be misread", () => {
    failure(() => unity.deserialize(file("items"), t.array(Item)), "unknown-type", "$[0]");
    failure(() => unity.serialize(FILES.items[1], t.array(Item)), "unknown-type", "$[0]");
    failure(() => unity.deserialize(file("player"), FILES.settings[0]), "type-mismatch");
  });

  it("has its own forms of pairs, floats and engines' boxes, and keeps a date's ticks", () => {
    const context = new SerializationContext();
    registerCocos(cocos as any, context);
    const box = messagePackCSharp({ context }).serialize(
      new cocos.geometry.AABB(0, 0, 0, 1, 2, 3),
      cocos.geometry.AABB,
    );
    deepStrictEqual(unity.deserialize(box, Bounds).extents, new Vector3(1, 2, 3));
    expect(hex(unity.serialize([1, new Vector3(0.1)], t.entry(t.int8, Vector3)))).to.equal(
      "920193ca3dcccccdca00000000ca00000000",
    );
    expect(unity.deserialize(fromHex("c4020102"), t.array(t.uint8))).to.eql([1, 2]);
    expect(hex(unity.serialize(unity.deserialize(fromHex("d7ff000001906867aaee"), Date), Date))).to.equal(
      "d7ff000001906867aaee",
    );
  });
});

onEveryPath("t.keyedUnion", ({ roundTrip, stored, read, wire, write, codegen }) => {
  const [Circle, Box] = [
    t.object({ kind: t.literal("circle"), size: t.int8 }),
    t.object({ kind: t.literal("box"), size: t.int8 }),
  ];
  const Thing = t.keyedUnion({ 0: Sword, 5: Circle, 7: Box });
  const things = () => [make(Sword, { Id: 1, Damage: 2 }), { kind: "box", size: 1 }, { kind: "circle", size: 2 }];

  it("is [key, value]", () => {
    expect(stored(things(), t.array(Thing)).map(([key]) => key)).to.eql([0, 7, 5]);
    for (const options of [{}, { layout: "compact" }, { references: "preserve" }])
      roundTrip(things(), t.array(Thing), options);
  });

  it("refuses other keys, lengths and values", () => {
    failure(() => read(wire([[1, {}]]), t.array(Thing)), "unknown-type", "$[0]");
    for (const input of [[0], [0, {}, 1], {}]) failure(() => read(wire(input), Thing), "type-mismatch");
    failure(() => write(move, Thing), "unknown-type");
  });

  it("is replicated by its members", () => {
    const [sender, receiver] = [
      new ReplicationSender(t.array(Thing), { codegen }),
      new ReplicationReceiver(t.array(Thing), { codegen }),
    ];
    sender.restrict(Circle, () => false).update(things());
    receiver.receive(sender.packetFor(0));
    deepStrictEqual(receiver.state, things().slice(0, 2));
  });
});
