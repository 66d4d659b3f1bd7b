import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { hex } from "../support/paths.js";
import { GOLDEN_V2 } from "./v2.js";
import { GOLDEN, migrated } from "./values.js";

for (const [version, files] of Object.entries({ v1: GOLDEN, v2: GOLDEN_V2 }))
  describe(`the files of format ${version}`, () => {
    it("are all read here", () => {
      expect(readdirSync(`test/fixtures/${version}`)).to.have.members(Object.keys(files));
    });

    for (const [name, { value, read, write, isWrittenAlike = true }] of Object.entries(files)) {
      it(name, () => {
        const bytes = readFileSync(`test/fixtures/${version}/${name}`);
        deepStrictEqual(read(bytes), value());
        if (name.endsWith(".save")) deepStrictEqual(migrated(bytes), value());
        if (isWrittenAlike) expect(hex(write())).to.equal(hex(bytes));
      });
    }
  });
