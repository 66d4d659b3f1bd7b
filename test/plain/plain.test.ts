import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import {
  clone,
  cloneInto,
  fromPlain,
  getObjectAtPath,
  getPath,
  Json,
  JsonReader,
  MsgPack,
  MsgPackReader,
  pathExists,
  PlainReader,
  reparse,
  SerializationContext,
  setPath,
  t,
  toPlain,
  Vector3,
} from "../../src/index.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, make } from "../support/paths.js";

const context = SerializationContext.default;
const READERS = {
  JsonReader: (data) => new JsonReader(context, Json.serialize(data, t.any, { formatting: "indented" })),
  MsgPackReader: (data) => new MsgPackReader(context, MsgPack.serialize(data)),
  PlainReader: (data) => new PlainReader(context, data),
};

for (const [name, readerOf] of Object.entries(READERS)) {
  describe(name, () => {
    it("peeks, skips, rewinds and walks by callback", () => {
      const reader = readerOf({ skipped: { a: [1] }, list: ["x", 2, null], last: true });
      const start = reader.mark();
      const seen: unknown[] = [];
      reader.readObject((key) => {
        seen.push(key, reader.peek());
        if (key === "list") reader.readArray((i) => seen.push(i === 1 ? reader.readNumber() : reader.peek()));
      });
      expect(seen).to.eql(["skipped", "object", "list", "array", "string", 2, "null", "last", "boolean"]);
      reader.rewind(start);
      expect(reader.read(t.object({ last: t.boolean }))).to.eql({ last: true });
      expect(reader.depth).to.equal(0);
    });
  });
}

describe("plain data", () => {
  it("is what JSON.parse would give, and converts back", () => {
    const data = toPlain(samplePlayer(), Player);
    expect(data).to.eql(JSON.parse(Json.serialize(samplePlayer(), Player)));
    deepStrictEqual(fromPlain(data, Player), samplePlayer());
    deepStrictEqual(fromPlain({ ...samplePlayer() }, Player), samplePlayer());
    failure(() => fromPlain({ inventory: [{ name: 1 }] }, Player), "type-mismatch", "$.inventory[0].name");
  });

  it("clones deeply, as the value's own class", () => {
    class Unnamed {
      at = new Vector3();
    }
    const player = samplePlayer();
    for (const value of [
      player,
      [player],
      make(Unnamed, { at: new Vector3(1) }),
      new Map([[1, NaN]]),
      5n,
      Uint8Array.of(1),
    ])
      deepStrictEqual(clone(value), value);
    expect(clone(player).fog).not.to.equal(player.fog);
    const target = new Player();
    const { position } = target;
    deepStrictEqual(cloneInto(target, player), player);
    expect(target.position).to.equal(position);
  });

  it("reparses as another type", () => {
    expect(reparse(samplePlayer(), t.object({ level: t.float64, position: Vector3 }))).to.eql({
      level: 300,
      position: samplePlayer().position,
    });
    expect(reparse({ name: "Axe" }, Weapon)).to.be.instanceOf(Weapon);
    expect(reparse(new Item(), Weapon)).to.be.instanceOf(Weapon);
  });

  it("gets and sets paths", () => {
    const data: any = {};
    setPath(data, "a.list[0].x", "3");
    expect(data).to.eql({ a: { list: [{ x: "3" }] } });
    expect(getPath(data, "a.list[0]", Vector3)).to.eql(new Vector3(3));
    expect(getPath(data, "a.nothing.b", t.int32, 7)).to.equal(7);
    expect([pathExists(data, ["a", "list", 0]), pathExists(data, "a.toString")]).to.eql([true, false]);
    failure(() => getPath(data, "a.list", t.int32), "type-mismatch", "$.a.list");
    failure(() => setPath(data, "a.list[0].x.y", 1), "type-mismatch", "$.a.list[0].x");
    failure(() => setPath(data, "a.list[999999999]", 1), "out-of-range");
    for (const path of ["__proto__.polluted", "constructor.prototype.polluted"]) {
      setPath(data, path, 1);
      expect(getPath(data, path)).to.equal(1);
    }
    expect({}).not.to.have.property("polluted");
  });

  it("keeps what getObjectAtPath returns in the tree", () => {
    class Audio {
      volume = 1;
      muted = new Set<string>();
    }
    const data = Json.deserialize('{"settings":{"audio":{"volume":0.5}}}');
    const audio = getObjectAtPath(data, "settings.audio", Audio);
    audio.muted.add("music");
    getObjectAtPath(data, "camera.position", Vector3).x = 4;
    expect(getObjectAtPath(data, "settings.audio", Audio)).to.equal(audio);
    const reloaded = Json.deserialize(Json.serialize(data));
    deepStrictEqual(getObjectAtPath(reloaded, "settings.audio", Audio), audio);
    expect(getPath(reloaded, "camera.position.x")).to.equal(4);
  });
});
