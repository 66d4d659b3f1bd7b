import { standardValidate } from "@colyseus/core/utils/StandardSchema";
import { expect } from "chai";
import { Json, t, Vector3 } from "../../src/index.js";
import { standardSchema } from "../../src/schema/index.js";
import { Player, samplePlayer } from "../support/game.js";
import { validator } from "./validator.js";

describe("toJsonSchema", () => {
  it("finds a designer's slips", () => {
    const Level = t.object({
      name: t.check(t.string, { minLength: 2 }),
      lives: t.check(t.uint8, { min: 1 }),
      mood: t.literal("day", "night"),
      spawn: Vector3,
      due: t.optional(Date),
    });
    const accepts = validator(Level, { unknownMembers: "error" });
    const level = { $schema: "./level.schema.json", name: "🐉", lives: 3, mood: "day", spawn: { x: 1 } };
    for (const slip of [
      {},
      { name: "a" },
      { lives: 0 },
      { lives: 256 },
      { mood: "dusk" },
      { spawn: { x: "left" } },
      { due: "2024-02-30" },
      { livs: 1 },
      { name: undefined },
    ]) {
      const text = JSON.stringify({ ...level, ...slip });
      const isRight = !Object.keys(slip).length;
      expect(
        [accepts(JSON.parse(text)), Json.tryDeserialize(text, Level, { unknownMembers: "error" }).ok],
        text,
      ).to.eql([isRight, isRight]);
    }
  });

  it("lets a file that is a dictionary name its schema", () => {
    const file = { $schema: "./prices.schema.json", rope: 2 };
    expect([validator(t.record(t.uint8))(file), Json.deserialize(JSON.stringify(file), t.record(t.uint8))]).to.eql([
      true,
      { rope: 2 },
    ]);
  });
});

describe("standardSchema", () => {
  it("gives Colyseus the typed value", () => {
    expect(standardValidate(standardSchema(Player), JSON.parse(Json.serialize(samplePlayer(), Player)))).to.eql(
      samplePlayer(),
    );
    expect(() => standardValidate(standardSchema(Player), 5)).to.throw("Player");
  });

  it("gives an issue with its path", () => {
    const { validate } = standardSchema(t.object({ all: t.array(t.record(t.int8)) }))["~standard"];
    expect(validate({ all: [{ "a b": 300 }] })).to.eql({
      issues: [{ message: "Expected int8 but found the number 300", path: ["all", 0, "a b"] }],
    });
  });
});
