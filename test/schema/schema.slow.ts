import { expect } from "chai";
import fc from "fast-check";
import { Json } from "../../src/index.js";
import { runs, typedValues, writerOptions } from "../support/arbitraries.js";
import { validator } from "./validator.js";

describe("toJsonSchema, on random types", () => {
  it("accepts all that is written", () => {
    fc.assert(
      fc.property(typedValues(3), writerOptions, ({ type, values }, options) => {
        const accepts = validator(type, options);
        for (const value of values)
          expect(
            accepts(JSON.parse(Json.serialize(value, type, options))),
            Json.serialize(value, type, options),
          ).to.equal(true);
      }),
      runs(150),
    );
  });

  it("rejects what the reader would", () => {
    fc.assert(
      fc.property(typedValues(), fc.array(typedValues(), { minLength: 4 }), ({ type }, others) => {
        const accepts = validator(type);
        for (const other of others) {
          const text = Json.serialize(other.values[0], other.type);
          const result: any = Json.tryDeserialize(text, type);
          expect(!result.ok && accepts(JSON.parse(text)), `${text}: ${result.error?.message}`).to.equal(false);
        }
      }),
      runs(150),
    );
  });
});
