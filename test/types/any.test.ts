import { expect } from "chai";
import {
  Bounds,
  DateTimeOffset,
  Decimal,
  Guid,
  MsgPackExtension,
  t,
  TimeSpan,
  Uri,
  Vector3,
  Version,
} from "../../src/index.js";
import { Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, make, onEveryPath } from "../support/paths.js";

onEveryPath("t.any", ({ roundTrip, write, read, wire, stored, into }) => {
  it("writes plain data as it is", () => {
    const data = { a: [1, 2.5, null, true, "é"], b: {}, _type: "NoSuchClass" };
    expect(stored(data)).to.eql(data);
    roundTrip(data);
  });

  it("brings back every built-in value and named class", () => {
    const values = [
      [
        5n,
        2n ** 63n,
        -(10n ** 30n),
        undefined,
        new Date(1),
        Uint8Array.of(1),
        Float32Array.of(1),
        new MsgPackExtension(9, Uint8Array.of(1)),
      ],
      [
        new Map([[1, new Set([2])]]),
        new Map([["a", 1]]),
        Guid.newGuid(),
        new Uri("a b"),
        new URL("https://example.com/"),
        Version.parse("1.2"),
      ],
      [
        Decimal.parse("1.50"),
        new TimeSpan(5),
        DateTimeOffset.parse("2022-01-31T13:15:05.2151663-02:00"),
        new Vector3(1),
        new Bounds(),
        samplePlayer(),
      ],
    ].flat();
    roundTrip(values);
    for (const value of values) roundTrip(value);
    expect(Object.keys(stored(new Vector3()))).to.eql(["_type", "x", "y", "z"]);
  });

  it("escapes plain data that looks tagged", () => {
    for (const _type of ["Weapon", "$Date", "$object", "$bigint"]) {
      roundTrip({ _type, $value: { _type } });
      roundTrip([{ first: 1, _type }]);
    }
  });

  it("obeys a late _type", () => {
    expect(read(wire([{ name: "Axe", _type: "Weapon" }]))[0])
      .to.eql(make(Weapon, { name: "Axe" }))
      .and.be.instanceOf(Weapon);
  });

  it("writes an unnamed class as its fields, which its own type can read", () => {
    class Camp {
      since = new Date(5);
      place = new Vector3(1);
      stock = new Map([["wood", 3]]);
      seen = new Set([1]);
      gold = 7n;
      heat = Infinity;
    }
    const changed = make(Camp, { stock: new Map([["ore", 1]]), gold: 8n, heat: NaN });
    expect(read(write(changed)))
      .to.eql({ ...changed })
      .and.not.be.instanceOf(Camp);
    expect(read(write(changed), Camp)).to.eql(changed);
  });

  it("refuses what cannot come back", () => {
    for (const value of [() => 1, Symbol(), /x/, new WeakMap(), new Error()])
      failure(() => write({ a: [value] }), "unsupported", "$.a[0]");
  });

  it("treats __proto__ and constructor as plain data", () => {
    const data = () => JSON.parse('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}');
    for (const type of [t.any, t.record(t.any)]) {
      roundTrip(data(), type);
      expect(Object.keys(into(wire(data()), {}, type))).to.eql(["__proto__", "constructor"]);
    }
    expect(Object.getPrototypeOf(into(wire(data()), new Player(), Player))).to.equal(Player.prototype);
    const odd = t.object({ ["__proto__"]: t.any, constructor: t.optional(t.any), toString: t.optional(t.int32) });
    roundTrip(data(), odd);
    roundTrip({}, odd);
    expect({}).not.to.have.property("polluted");
  });
});
