import { expect } from "chai";
import { typeErrors } from "../support/compile.js";

describe("engine adapters", () => {
  it("fit the engines' declarations, as the Cocos stand-ins do", () => {
    const files = [
      "node_modules/@cocos/creator-types/engine.d.ts",
      "test/engines/cocos-stand-ins.ts",
      "test/engines/engines.types.ts",
    ];
    expect(typeErrors(files, { experimentalDecorators: true, module: 99, moduleResolution: 100 })).to.eql([]);
  });
});
