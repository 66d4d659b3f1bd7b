import { expect } from "chai";
import { defineContract, Guid, Json, MsgPack, t, Vector3 } from "../../src/index.js";
import { failure, onEveryPath } from "../support/paths.js";

let made = 0;
abstract class Shape {
  size = ++made;
}
class Disc extends Shape {}
defineContract(Shape, { name: "rules.Shape", abstract: true });
defineContract(Disc, { name: "rules.Disc" });

onEveryPath("types with rules", ({ write, read, wire, roundTrip, stored }) => {
  it("t.oneOf tells values apart by their kind", () => {
    const Mixed = t.oneOf(t.string, t.nullable(t.number), t.boolean, t.array(t.int8), Vector3, Date, t.int64);
    const values = ["NaN", NaN, "5", 5, 5n, 2n ** 60n, null, true, [1], new Vector3(1), new Date(5), "1970-01-01"];
    for (const options of [{}, { layout: "compact" }, { references: "preserve" }])
      roundTrip(values, t.array(Mixed), options);
    expect(stored(["a", 1], t.array(t.oneOf(t.string, t.number)))).to.eql(["a", 1]);
    roundTrip(["auto", 3, Guid.empty], t.array(t.oneOf(t.literal("auto"), t.enum({ Three: 3 }), Guid)));
    failure(() => write([true], t.array(t.oneOf(t.string, t.number))), "type-mismatch", "$[0]");
    failure(() => read(wire([]), t.oneOf(t.string, t.number)), "type-mismatch");
    failure(() => write(1, t.oneOf(t.int8, t.float32)), "unsupported");
    const Nested = t.oneOf(t.int8, t.array(t.lazy(() => Nested)));
    roundTrip([1, [[2]]], Nested);
  });

  it("t.check holds both ways", () => {
    const cases: any[] = [
      [t.check(t.int32, { min: 1, max: 9 }), 9, 10],
      [t.check(t.number, { min: 0 }), 0, NaN],
      [t.check(t.number, { finite: true }), 1, Infinity],
      [t.check(t.string, { pattern: /^a/g }), "ab", "b"],
      [t.check(t.string, { minLength: 1 }), "a", ""],
      [t.check(t.array(t.int8), { maxLength: 1 }), [1], [1, 2]],
      [t.check(t.record(t.int8), { maxLength: 1 }), { a: 1 }, { a: 1, b: 2 }],
      [t.check(t.nullable(t.int8), (n) => n! % 2 === 0, "Must be even"), null, 1],
    ];
    for (const [type, good, bad] of cases) {
      const Holder = t.object({ it: type });
      roundTrip({ it: good }, Holder);
      failure(() => write({ it: bad }, Holder), "out-of-range", "$.it");
      failure(() => read(wire({ it: bad }), Holder), "out-of-range", "$.it");
    }
  });

  it("t.check counts before it builds", () => {
    let built = 0;
    const Counted = t.convert(t.int8, { toWire: (n: number) => n, fromWire: (n) => (built++, n) });
    for (const options of [{}, { references: "preserve" }])
      failure(
        () => read(write(new Set([1, 2, 3]), t.any, options), t.check(t.set(Counted), { maxLength: 2 }), options),
        "out-of-range",
      );
    expect(built).to.equal(0);
  });

  it("an abstract class is never built", () => {
    roundTrip([new Disc()], t.array(Shape));
    const before = made;
    for (const data of [{ size: 1 }, { _type: "rules.Shape" }])
      failure(() => read(wire([data]), t.array(Shape)), "unknown-type", "$[0]");
    expect(made).to.equal(before);
    failure(() => write({ size: 1 }, Shape), "unknown-type");
  });

  it("an enum reads an unknown name as its fallback", () => {
    const Mood = t.enum({ Calm: "calm", Other: "other" }, { fallback: "other" });
    expect(read(wire(["calm", "livid"]), t.array(Mood))).to.eql(["calm", "other"]);
    failure(() => write("livid", Mood), "out-of-range");
    expect(read(wire("A, New"), t.flags({ None: 0, A: 1 }, { fallback: 0 }))).to.equal(1);
  });
});

describe("largeIntegers", () => {
  it('"number" reads as JSON.parse does, and keeps what was a bigint', () => {
    const options = { largeIntegers: "number" } as const;
    expect(Json.deserialize("[9007199254740993]", t.any, options)).to.eql(JSON.parse("[9007199254740993]"));
    expect(MsgPack.deserialize(MsgPack.serialize([2n ** 60n]), t.any, options)).to.eql([2 ** 60]);
    expect(MsgPack.deserialize(MsgPack.serialize([2n ** 60n], t.any, options), t.any, options)).to.eql([2n ** 60n]);
  });
});
