import { expect } from "chai";
import { Json, MsgPack, t, Vector2 } from "../../src/index.js";
import { failure, fromHex, hex, onEveryPath } from "../support/paths.js";

const RANGES = {
  int8: [-128, 127],
  uint8: [0, 255],
  int16: [-32768, 32767],
  uint16: [0, 65535],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  safeInt: [1 - 2 ** 53, 2 ** 53 - 1],
};

onEveryPath("scalars", ({ roundTrip, write, read, wire, isJson }) => {
  // As a member, a value goes through generated code.
  const boxed = (type) => t.object({ v: type });

  for (const [name, [min, max]] of Object.entries(RANGES)) {
    it(`checks the range of ${name} both ways`, () => {
      const type = boxed(t[name]);
      for (const v of [min, 0, max]) roundTrip({ v }, type);
      for (const v of [min - 1, max + 1]) {
        failure(() => write({ v }, type), "out-of-range", "$.v");
        failure(() => read(wire({ v }), type), "out-of-range", "$.v");
      }
      failure(() => write({ v: 1.5 }, type), "type-mismatch");
      failure(() => read(wire({ v: 1.5 }), type), "type-mismatch");
    });
  }

  it("keeps Infinity, NaN and -0, in valid JSON", () => {
    for (const type of [t.number, t.float64, t.float32, t.any]) {
      for (const v of [Infinity, -Infinity, NaN, -0]) {
        roundTrip({ v }, boxed(type));
        if (isJson) JSON.parse(write({ v }, boxed(type)));
      }
    }
    roundTrip(new Vector2(NaN, -0), Vector2);
  });

  it("keeps an id of 2^53 + 1 exact, or refuses it", () => {
    const id = 2n ** 53n + 1n;
    roundTrip(id, t.int64);
    roundTrip(2n ** 64n - 1n, t.uint64);
    const input = isJson ? String(id) : write(id, t.int64);
    expect(read(input)).to.equal(id);
    for (const type of [t.number, t.float64, t.safeInt]) failure(() => read(input, type), "out-of-range");
    failure(() => write(2n ** 63n, t.int64), "out-of-range");
    failure(() => write(-1n, t.uint64), "out-of-range");
    roundTrip(2 ** 60);
  });

  it("rounds float32, and refuses what would overflow it", () => {
    expect(read(write({ v: 0.1 }, boxed(t.float32)), boxed(t.float32)).v).to.equal(Math.fround(0.1));
    failure(() => write({ v: 1e39 }, boxed(t.float32)), "out-of-range");
    failure(() => read(wire({ v: 1e39 }), boxed(t.float32)), "out-of-range");
  });

  it("writes half of an emoji as U+FFFD at every length", () => {
    for (const length of [6, 27, 60, 296, 70000]) {
      const text = "a".repeat(length);
      for (const type of [boxed(t.string), t.any])
        expect(read(write({ v: `${text}\ud83d` }, type), type).v).to.equal(`${text}\ufffd`);
      expect(Object.keys(read(write({ [`\udc09${text}`]: 1 })))).to.eql([`\ufffd${text}`]);
    }
  });

  it("keeps a leading U+FEFF and a real U+FFFD at every length", () => {
    for (const length of [1, 100])
      for (const start of ["\ufeff", "\ufeff\ufeff", "\ufffd"]) roundTrip([start + "x".repeat(length)]);
  });

  it("names what it expected and found", () => {
    const error = failure(
      () => read(wire({ party: [{ level: "lots" }] }), t.object({ party: t.array(t.object({ level: t.int32 })) })),
      "type-mismatch",
    );
    expect(error.message).to.equal(
      `Expected int32 but found the string "lots" at $.party[0].level (${isJson ? "line 1, column 20" : "offset 15"})`,
    );
  });

  it("has chars, literals, enums and flags", () => {
    enum Rarity {
      Common,
      Epic = 10,
    }
    enum Status {
      None = 0,
      Burning = 1,
      Hidden = 4,
      Top = 1 << 31,
    }
    enum Side {
      Left = "left",
      Right = "right",
    }
    roundTrip("龍", t.char);
    failure(() => write("ab", t.char), "out-of-range");
    for (const value of ["a", 2, true, null]) roundTrip(value, t.literal("a", 2, true, null));
    failure(() => read(wire("b"), t.literal("a")), "type-mismatch");
    for (const enums of [undefined, "name", "number"]) {
      for (const v of [Rarity.Epic, 7, -3]) roundTrip({ v }, boxed(t.enum(Rarity)), { enums });
      for (const v of [0, 5, 7, Status.Top | 1]) roundTrip({ v }, boxed(t.flags(Status)), { enums });
      roundTrip(Side.Left, t.enum(Side), { enums });
    }
    const Wide = t.flags({ Low: 1, Sign: 2 ** 31, High: 2 ** 40 }, { as: "name" });
    expect(read(write(roundTrip(2 ** 40 + 2 ** 31 + 1, Wide), Wide))).to.equal("Low, Sign, High");
    expect(read(write(5, t.flags(Status, { as: "name" })))).to.equal("Burning, Hidden");
    expect(read(write(Rarity.Epic, t.enum(Rarity)))).to.equal(isJson ? "Epic" : 10);
    expect(read(wire("epic"), t.enum(Rarity))).to.equal(10);
    for (const name of ["Legendary", "constructor"]) failure(() => read(wire(name), t.enum(Rarity)), "out-of-range");
    failure(() => write("up", t.enum(Side)), "out-of-range");
  });
});

describe("numbers on the wire", () => {
  it("writes the smallest exact form", () => {
    const forms = {
      "7f": 127,
      cc80: 128,
      e0: -32,
      d0df: -33,
      d1ff7f: -129,
      ce00010000: 65536,
      ca3f000000: 0.5,
      cb3fb999999999999a: 0.1,
      ca80000000: -0,
    };
    for (const [bytes, value] of Object.entries(forms)) expect(hex(MsgPack.serialize(value, t.number))).to.equal(bytes);
  });

  it("writes the shortest text of a float32", () => {
    const values = [0.1, 16777216, 1e-7, 3.4028235e38, 1e-45, 123456.79, 0.00001];
    expect(Json.serialize(values, t.array(t.float32))).to.equal(
      "[0.1,16777216,1e-7,3.4028235e+38,1e-45,123456.79,0.00001]",
    );
  });

  it("takes an integer for a float and a whole float for an integer", () => {
    for (const codegen of [true, false]) {
      expect(MsgPack.deserialize(fromHex("82 a178 03 a179 ca3f000000"), Vector2, { codegen })).to.eql(
        new Vector2(3, 0.5),
      );
      expect(MsgPack.deserialize(fromHex("81 a176 ca40400000"), t.object({ v: t.int32 }), { codegen })).to.eql({
        v: 3,
      });
      expect(Json.deserialize("[3.0]", t.array(t.int64), { codegen })).to.eql([3n]);
    }
    expect(Json.deserialize("9007199254740993.0", t.int64)).to.equal(2n ** 53n + 1n);
    failure(() => Json.deserialize("9.007199254740993e15", t.int64), "out-of-range");
  });
});
