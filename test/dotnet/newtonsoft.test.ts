import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import { newtonsoft } from "../../src/dotnet/index.js";
import { Decimal, defineContract, Guid, t, TimeSpan, Version } from "../../src/index.js";
import { failure, make } from "../support/paths.js";

class Item {
  Name = "axe";
  Dmg = 7;
}
class Sword extends Item {
  Edge = 3;
}
class Save {
  Bag: Item[] = [];
  Held: Item | null = null;
}
// Other tests have taken the names of the files' namespace.
defineContract(Item, { name: "Json.Item", members: { Name: t.string, Dmg: t.int32 } });
defineContract(Sword, { name: "Json.Sword", members: { Edge: t.int32 } });
defineContract(Save, {
  name: "Json.Save",
  members: {
    Bag: t.array(Item),
    Held: t.nullable(Item),
    Slots: t.map(t.int32, t.string),
    Seed: t.int64,
    Cool: t.float32,
    Played: TimeSpan,
    At: Date,
    Id: Guid,
    Gold: Decimal,
    B: t.bytes,
  },
});

const file = (name) =>
  readFileSync(`test/fixtures/interop/newtonsoft/${name}.json`, "utf8").replaceAll("Game.", "Json.");
function save(First: any = Sword) {
  const Held = new First();
  const values = {
    Slots: new Map([[4, "potion"]]),
    Seed: 638400000000000001n,
    Cool: Infinity,
    Played: TimeSpan.parse("1.02:03:04"),
    At: new Date("2024-02-29T01:02:03Z"),
    Id: Guid.empty,
    Gold: new Decimal("1.50"),
    B: Uint8Array.of(1, 2),
  };
  return make(Save, { Bag: [Held, new Item()], Held, ...values });
}
const json = newtonsoft();

describe("newtonsoft", () => {
  for (const [name, options, First, isShared] of [
    ["plain", {}, Item, false],
    ["auto", { typeNames: "auto" }, Sword, false],
    ["refs", { references: "preserve" }, Item, true],
    ["all", undefined, Sword, true],
  ] as any[])
    it(`reads ${name}.json with no options${options ? ", and writes the same members" : ""}`, () => {
      const read = json.deserialize(file(name), Save);
      deepStrictEqual(read, save(First));
      expect(read.Held === read.Bag[0]).to.equal(isShared);
      if (!options) return;
      const text = newtonsoft({ ...options, losses: "ignore" }).serialize(save(), Save);
      expect(JSON.parse(text)).to.eql(JSON.parse(file(name)));
      expect(text).to.include('"Seed":638400000000000001,').and.include('"Gold":1.50,');
    });

  it("builds only named contracts that fit, by $type and by $ref", () => {
    for (const $type of ["Json.Save, Assembly-CSharp", "System.Diagnostics.Process, System"])
      failure(() => json.deserialize(JSON.stringify({ Held: { $type } }), Save), "unknown-type", "$.Held");
    failure(() => json.deserialize('{"$type":"Other.Thing, Other"}'), "unknown-type");
    failure(() => json.deserialize('{"$id":"1","Held":{"$ref":"1"}}', Save), "type-mismatch", "$.Held");
    failure(() => json.deserialize('{"Slots":{"$id":"1"},"Bag":{"$ref":"1"}}', Save), "type-mismatch", "$.Bag");
    expect(json.tryDeserialize('{"Held":{"$ref":"9"}}', Save)).to.include({ ok: false });
  });

  it("keeps cycles, and reads collections in untyped data", () => {
    const ring: any = { all: [new Sword()] };
    ring.self = ring;
    deepStrictEqual(json.deserialize(newtonsoft({ typeNames: "auto", references: "preserve" }).serialize(ring)), ring);
    expect(json.deserialize(file("all").replace("Json.Save", "System.Object"))).to.deep.include({
      Slots: { 4: "potion" },
      Bag: [new Sword(), new Item()],
      B: "AQI=",
    });
  });

  it("reports a subclass that is written without its name", () => {
    failure(() => newtonsoft({ losses: "error" }).serialize(save(), Save), "unsupported", "$.Bag[0]");
  });

  it("writes any key as text, and a date as it was read", () => {
    const cases: any[] = [
      [t.map(t.enum({ Red: 1 }), t.float64), '{"Red":2.0}'],
      [t.map(t.boolean, t.int8), '{"True":1,"False":0}'],
      [t.map(t.int64, t.char), '{"9007199254740993":"a"}'],
      [t.map(TimeSpan, Date), '{"00:00:01":"2024-02-29T01:02:03.1234567","00:00:02":"2024-02-29T01:02:00+02:00"}'],
    ];
    for (const [type, text] of cases) expect(json.serialize(json.deserialize(text, type), type)).to.equal(text);
    expect(json.serialize(new Date("2020-01-01T10:20:00Z"), Date)).to.equal('"2020-01-01T10:20:00Z"');
    expect(
      String(json.deserialize('{"Major":1,"Minor":4,"Build":2,"Revision":-1,"MajorRevision":-1}', Version)),
    ).to.equal("1.4.2");
  });
});
