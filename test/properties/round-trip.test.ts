import { expect } from "chai";
import fc from "fast-check";
import { Packr, unpack } from "msgpackr";
import { deepStrictEqual } from "node:assert";
import { seededRandom } from "../../bench/random.js";
import { shortestFloat32 } from "../../src/core/numbers.js";
import { clone, fromPlain, Json, MsgPack, t, toPlain } from "../../src/index.js";
import { jsonValues, runs, typedValues, writerOptions } from "../support/arbitraries.js";
import { mutate, outcome } from "../support/mutate.js";
import { failure } from "../support/paths.js";

const FORMATS: any[] = [Json, MsgPack];
const toBytes = (output) => new Uint8Array(Buffer.from(output));

function expectSameOnBothPaths(call) {
  deepStrictEqual(
    outcome(() => call({ codegen: true })),
    outcome(() => call({ codegen: false })),
  );
}

describe("properties", () => {
  it("random types and values round-trip, with the same bytes on both paths", () => {
    fc.assert(
      fc.property(typedValues(), writerOptions, ({ type, values: [value] }, options) => {
        for (const format of FORMATS) {
          const output = format.serialize(value, type, options);
          deepStrictEqual(format.serialize(value, type, { ...options, codegen: false }), output);
          // Of these options, reading needs only `references`.
          for (const reading of [
            options,
            { references: options.references },
            { ...options, codegen: false, strict: true },
          ]) {
            deepStrictEqual(format.deserialize(output, type, reading), value);
          }
        }
        deepStrictEqual(fromPlain(toPlain(value, type, options), type, options), value);
        deepStrictEqual(clone(value, type), value);
      }),
      runs(600),
    );
  });

  it("both paths give the same values and errors for damaged input, also in place", () => {
    fc.assert(
      fc.property(
        typedValues(2),
        fc.nat(),
        fc.constantFrom("map", "compact"),
        ({ type, values: [value, other] }, seed, layout: any) => {
          const random = seededRandom(seed);
          for (const format of FORMATS) {
            const bytes = toBytes(format.serialize([value], t.array(type), { layout }));
            for (let i = 0; i < 8; i++) {
              const input = i ? mutate(bytes, (limit) => Math.floor(random() * limit)) : bytes;
              expectSameOnBothPaths((options) => format.deserialize(input, t.array(type), { layout, ...options }));
              expectSameOnBothPaths((options) =>
                format.deserializeInto(input, [clone(other, type)], t.array(type), { layout, ...options }),
              );
            }
          }
        },
      ),
      runs(200),
    );
  });

  it("both paths give the same errors for values of the wrong type", () => {
    fc.assert(
      fc.property(typedValues(), typedValues(), ({ type }, { values }) => {
        for (const format of FORMATS)
          expectSameOnBothPaths((options) => format.serialize(values, t.array(type), options));
      }),
      runs(300),
    );
  });

  it("every proper prefix is truncated", () => {
    fc.assert(
      fc.property(typedValues(), writerOptions, ({ type, values }, options) => {
        const list = t.array(type);
        for (const format of FORMATS) {
          const bytes = toBytes(format.serialize(values, list, options));
          for (let length = 0; length < Math.min(bytes.length, 300); length++) {
            for (const declared of [list, t.any])
              failure(() => format.deserialize(bytes.subarray(0, length), declared, options), "truncated");
          }
        }
      }),
      runs(60),
    );
  });

  it("JSON.parse and msgpackr agree with us", () => {
    // msgpackr renames __proto__ and writes -0 as 0, and a tag is not plain data.
    const comparable = jsonValues.filter((value) => !/__proto__|_type/.test(JSON.stringify(value)));
    const packr = new Packr({ useRecords: false, int64AsType: "number" });
    fc.assert(
      fc.property(comparable, (value) => {
        // Inside a tuple, the value goes through twinpack's own reader and writer and not the engine's.
        deepStrictEqual(JSON.parse(Json.serialize([value], t.tuple(t.any))), [value]);
        deepStrictEqual(Json.deserialize(Json.serialize([value]), t.tuple(t.any), { strict: true }), [value]);
        deepStrictEqual(packr.unpack(MsgPack.serialize(value)), value);
        deepStrictEqual(MsgPack.deserialize(packr.pack(value)), unpack(packr.pack(value)));
      }),
      runs(500),
    );
  });

  it("the digit loop writes the shortest float32 text", () => {
    fc.assert(
      fc.property(
        fc.oneof(
          fc.float({ noNaN: true, noDefaultInfinity: true }),
          fc.integer().map((n) => Math.fround(n / 1013)),
        ),
        (value) => {
          const written = Number(Json.serialize(value, t.float32));
          expect(Math.fround(written)).to.equal(value);
          expect(String(written).length).to.equal(String(shortestFloat32(value)).length);
        },
      ),
      runs(5000),
    );
  });
});
