import { expect } from "chai";
import { DateTimeOffset, defineContract, Json, MsgPack, t } from "../../src/index.js";
import { twinpack } from "../support/cli.js";
import { failure, fromHex, hex } from "../support/paths.js";

const unity = { dialect: "gamedevware" } as const;
const LOCAL = "d8280208ddbae46747ff8000000000000000";

describe("GameDevWare.Serialization 2.4.2", () => {
  it("has a stray comma before dates and large numbers, and no other hole is taken", () => {
    const date = '"2025-07-04T06:20:30.456-04:00"';
    expect(Json.deserialize(`[,${date},\n ,\n ${date}]`, t.array(Date))).to.have.length(2);
    expect(Json.deserialize('[[1,,"18446744073709551615"]]', t.map(t.int8, t.uint64)).get(1)).to.equal(2n ** 64n - 1n);
    expect(Json.deserialize('[,"1E+300",,"Infinity"]', t.array(t.float64))).to.eql([1e300, Infinity]);
    for (const text of ["[,1]", "[1,,2]", '[,"a"]', '[,"12"]', `[,,${date}]`, "[,]", `{,${date}:1}`])
      failure(() => Json.deserialize(text), "syntax");
    failure(() => Json.deserialize(`[,${date}]`, t.any, { strict: true }), "syntax");
  });

  it("needs a backslash as \\u005C", () => {
    expect(Json.serialize({ "a\\": '\\"\n\\\\' }, t.any, unity)).to.equal('{"a\\u005C":"\\u005C\\"\\n\\u005C\\u005C"}');
  });

  it("names generic classes, other assemblies and a union's variants", () => {
    class Pair {}
    const name = "Realm.Pair`2[[System.Int32, mscorlib],[Realm.Archer, Game.Core]]";
    defineContract(Pair, { name, assembly: "Game.Core" });
    const union = t.union("kind", { Pair });
    expect(JSON.parse(Json.serialize(new Pair(), union, unity))).to.eql({ _type: `${name}, Game.Core`, kind: "Pair" });
    expect(MsgPack.deserialize(MsgPack.serialize(new Pair(), union, unity), union)).to.be.instanceOf(Pair);
    const fromCore = JSON.stringify({
      _type: `${name.replace("mscorlib", "System.Private.CoreLib, Version=8.0.0.0")}, Other`,
    });
    for (const type of [t.any, Pair, union]) expect(Json.deserialize(fromCore, type)).to.be.instanceOf(Pair);
    failure(() => defineContract(class {}, { name: "A[[B]], C" }), "unsupported");
  });

  it("gets each date back with its kind and ticks, or the loss is reported", () => {
    for (const bytes of [
      LOCAL,
      "d8280008ddbae46747ff8100000000000000",
      "d8280108ddbae46747ff8100000000000000",
      "d82908ddbae46747ff810000002e19b83c00",
    ])
      for (const type of [Date, DateTimeOffset, t.any] as any[])
        expect(hex(MsgPack.serialize(MsgPack.deserialize(fromHex(bytes), type), type, unity))).to.equal(bytes);
    failure(
      () => Json.serialize(MsgPack.deserialize(fromHex(LOCAL), Date), Date, { ...unity, losses: "error" }),
      "unsupported",
    );
  });

  it("gets a local date back from convert, which warns where it cannot", () => {
    const convert = (...flags) => twinpack(["convert", "-", "-", ...flags], fromHex(LOCAL));
    expect([
      hex(convert("--to", "msgpack", "--gamedevware").stdout),
      convert("--to", "msgpack", "--gamedevware").stderr,
    ]).to.eql([LOCAL, ""]);
    expect(convert("--to", "json").stderr).to.include("DateTimeKind");
  });
});
