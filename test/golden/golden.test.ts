import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { hex } from "../support/paths.js";
import { GOLDEN, migrated } from "./values.js";

describe("the files of format version 1", () => {
  it("are all read here", () => {
    expect(readdirSync("test/fixtures/v1")).to.have.members(Object.keys(GOLDEN));
  });

  for (const [name, { value, read, write, isWrittenAlike = true }] of Object.entries(GOLDEN)) {
    it(name, () => {
      const bytes = readFileSync(`test/fixtures/v1/${name}`);
      deepStrictEqual(read(bytes), value());
      if (name.endsWith(".save")) deepStrictEqual(migrated(bytes), value());
      if (isWrittenAlike) expect(hex(write())).to.equal(hex(bytes));
    });
  }
});
