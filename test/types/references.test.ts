import { expect } from "chai";
import { Packr } from "msgpackr";
import { clone, dataContract, dataMember, Json, MsgPack, t, Vector3 } from "../../src/index.js";
import { MsgpackrBridge } from "../../src/msgpackr/index.js";
import { Item, Weapon } from "../support/game.js";
import { failure, make, onEveryPath } from "../support/paths.js";

@dataContract("Npc")
class Npc {
  @dataMember(t.string) name = "";
  @dataMember(t.nullable(t.lazy(() => Npc))) parent: Npc | null = null;
  @dataMember(t.array(t.lazy(() => Npc))) children: Npc[] = [];
}

function family() {
  const parent = make(Npc, { name: "Ada" });
  parent.children.push(make(Npc, { parent }));
  return parent;
}

const references = "preserve";

for (const layout of ["map", "compact"]) {
  onEveryPath(
    `references, ${layout} layout`,
    ({ roundTrip, read, wire, into, write }) => {
      it("keeps shared objects and cycles", () => {
        const [npc, axe, list, place] = [family(), new Weapon(), [1], new Vector3()];
        const Quest = t.object({ giver: Npc, reward: Item, steps: t.array(t.int8), place: Vector3 });
        const quests = [1, 2].map(() => ({ giver: npc, reward: axe, steps: list, place }));
        for (const type of [t.array(Quest), t.any]) {
          const [first, second] = roundTrip(quests, type);
          for (const key of Object.keys(first)) expect(second[key], key).to.equal(first[key]);
          expect(first.giver.children[0].parent).to.equal(first.giver);
        }
        const target = new Npc();
        expect(into(write(npc, Npc), target, Npc).children[0].parent).to.equal(target);
      });

      it("keeps cycles through plain data, maps and sets", () => {
        const loop: any = { $ref: 1, map: new Map(), set: new Set() };
        loop.map.set("self", loop.map).set("up", loop);
        loop.set.add(loop.set);
        const copy = roundTrip(loop);
        expect(copy.map.get("up")).to.equal(copy);
        expect(copy.set.has(copy.set)).to.equal(true);
      });

      it("finds an object in a member that was skipped, or further on", () => {
        const type = t.object({ a: Npc, b: Npc });
        for (const data of [
          { gone: { $id: "7", name: "Bo" }, a: { $ref: "7" }, b: { $ref: 7 } },
          { a: { $ref: 7 }, b: { $id: 7, name: "Bo" } },
        ]) {
          const { a, b } = read(wire(data), type);
          expect(a).to.equal(b).and.include({ name: "Bo" });
        }
      });

      it("never lets a reference bypass the declared type", () => {
        const type = t.object({ a: t.array(t.string), b: t.array(t.int8) });
        failure(() => read(wire({ a: { $id: 1, $value: ["x"] }, b: { $ref: 1 } }), type), "type-mismatch");
        failure(() => read(wire({ a: { $ref: 9 } }), type), "type-mismatch", "$.a");
        expect(read(wire([{ $id: 1, name: "a" }, { $ref: 1 }]), t.tuple(Npc, Item))[1]).to.be.instanceOf(Item);
      });
    },
    { references, layout },
  );
}

describe("references", () => {
  it("are written as $id and $ref", () => {
    expect(Json.serialize(family(), Npc, { references })).to.equal(
      '{"$id":1,"name":"Ada","parent":null,"children":{"$id":2,"$value":[{"$id":3,"name":"","parent":{"$ref":1},"children":{"$id":4,"$value":[]}}]}}',
    );
  });

  it("survive clone, and msgpackr's structured clone", () => {
    const packr = new Packr({ structuredClone: true });
    for (const copy of [
      clone(family(), Npc, { references }),
      new MsgpackrBridge(packr).deserialize(packr.pack(family()), Npc, { references }),
    ]) {
      expect(copy.children[0].parent).to.equal(copy).and.be.instanceOf(Npc);
    }
  });
});

onEveryPath("kept members", ({ read, wire, stored, format, options }) => {
  it("are written again with their object, and with no other", () => {
    class Hero {
      @dataMember(t.int32) hp = 0;
      @dataMember(Vector3) at = new Vector3();
    }
    const codec = format.codec(Hero, options());
    codec.serialize(new Hero());
    const data = JSON.parse(
      '{"hp":1,"at":{"x":1,"y":2,"z":3,"w":4},"mod":{"_type":"Weapon","extra":[1]},"__proto__":2}',
    );
    const hero = read(wire(data), Hero, { unknownMembers: "keep" });
    expect(Object.keys(hero)).to.eql(["hp", "at"]);
    hero.hp = 5;
    expect(stored(clone(hero), Hero)).to.eql({ ...data, hp: 5 });
    expect(codec.serialize(hero)).to.eql(format.serialize(hero, Hero));
    expect(stored(new Hero(), Hero)).to.have.keys("hp", "at");
  });
});

describe("kept members", () => {
  it("keep 64-bit integers, bytes and dates, and compact elements", () => {
    const extra = { big: 2n ** 60n, bytes: Uint8Array.of(1), date: new Date(1) };
    const Old = t.object({ a: t.int8 });
    const New = t.object({ a: t.int8, big: t.int64, bytes: t.bytes, date: Date });
    for (const layout of ["map", "compact"] as const) {
      const loaded = MsgPack.deserialize(MsgPack.serialize({ a: 1, ...extra }, New, { layout }), Old, {
        unknownMembers: "keep",
      });
      expect(MsgPack.deserialize(MsgPack.serialize(loaded, Old, { layout }), New)).to.eql({ a: 1, ...extra });
      expect(Json.deserialize(Json.serialize(loaded, Old), New)).to.eql({ a: 1, ...extra });
    }
  });
});
