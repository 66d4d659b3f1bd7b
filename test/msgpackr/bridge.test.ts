import { decode, encode } from "@msgpack/msgpack";
import { expect } from "chai";
import { Packr, unpack } from "msgpackr";
import { deepStrictEqual } from "node:assert";
import { DateTimeOffset, Decimal, Guid, MsgPack, MsgPackExtension } from "../../src/index.js";
import { addDotNetExtensions, MsgpackrBridge } from "../../src/msgpackr/index.js";
import { Player, samplePlayer } from "../support/game.js";
import { failure, fromHex } from "../support/paths.js";

function serverData() {
  const { id, position, inventory, ...rest } = samplePlayer();
  return {
    ...rest,
    id: id.toString(),
    position: { ...position },
    inventory: [{ ...inventory[0] }, { ...inventory[1], _type: "Weapon" }],
  };
}

describe("twinpack/msgpackr", () => {
  const settings = {
    records: () => ({}),
    "shared structures": () => ({ structures: [] }),
    "structured clone": () => ({ structuredClone: true }),
    maps: () => ({ useRecords: false }),
  };
  for (const [name, options] of Object.entries(settings)) {
    it(`reads and writes through a Packr with ${name}`, () => {
      const packr = new Packr(options());
      const bridge = new MsgpackrBridge(packr);
      deepStrictEqual(bridge.deserialize(packr.pack(serverData()), Player), samplePlayer());
      const bytes = bridge.serialize(samplePlayer(), Player);
      expect(packr.unpack(bytes)).to.deep.include({
        level: 300,
        savedAt: samplePlayer().savedAt,
        score: samplePlayer().score,
      });
      deepStrictEqual(bridge.deserialize(bytes, Player), samplePlayer());
    });
  }

  it("gives SerializationErrors", () => {
    failure(() => new MsgpackrBridge().deserialize(fromHex("9201")), "truncated");
    failure(() => new MsgpackrBridge().serialize([new MsgPackExtension(9, fromHex("01"))]), "unsupported", "$[0]");
  });

  it("lets msgpackr read the C# extensions", () => {
    addDotNetExtensions();
    const values = [
      new Date(5),
      DateTimeOffset.parse("2022-01-31T13:15:05.2151663-02:00"),
      Decimal.parse("1.50"),
      Guid.newGuid(),
    ];
    deepStrictEqual(unpack(MsgPack.serialize(values, undefined, { dialect: "gamedevware" })), values);
  });

  it("needs no bridge for standard MessagePack, in either direction", () => {
    const data = { ...serverData(), stats: { hp: 70000, luck: -5 } };
    for (const bytes of [new Packr({ useRecords: false }).pack(data), encode(data, { useBigInt64: true })])
      deepStrictEqual(MsgPack.deserialize(bytes, Player), samplePlayer());
    const ours = MsgPack.serialize(samplePlayer(), Player);
    delete data.title;
    for (const theirs of [unpack(ours), decode(ours, { useBigInt64: true })])
      expect({ ...theirs, fog: new Uint8Array(theirs.fog) }).to.eql(data);
  });
});
