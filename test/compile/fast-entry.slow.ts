import { expect } from "chai";
import { build as esbuild } from "esbuild";
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { build as vite } from "vite";
import { mochaAfter } from "../support/mocha.js";
import { useProject } from "../support/project.js";

// `probe()` names the formats whose codec, made beforehand, calls a getter from generated code.
const PROBE = `
  let isGenerated;
  class Hero { get gold() { isGenerated = new Error().stack.includes("twinpackGenerated"); return 7; } set gold(_) {} }
  twinpack.defineContract(Hero, { members: { gold: twinpack.t.int32 } });
  const codecs = ["Json", "MsgPack"].map((name) => [name, twinpack[name].codec(Hero)]);
  const probe = () => codecs.filter(([, codec]) => (codec.serialize(new Hero()), isGenerated)).map(([name]) => name).join();`;

function printedBy(script) {
  let printed;
  runInNewContext(script, { console: { log: (text) => (printed = text), warn() {} } });
  return printed;
}

const BUNDLERS = {
  esbuild: async (file) => (await esbuild({ entryPoints: [file], bundle: true, write: false })).outputFiles[0].text,
  async Vite(input) {
    const build = { write: false, minify: false, rollupOptions: { input } };
    return ((await vite({ configFile: false, logLevel: "silent", build })) as any).output[0].code;
  },
};

describe("twinpack/fast", () => {
  const { path, write, node } = useProject();

  for (const [bundler, bundle] of Object.entries(BUNDLERS))
    for (const [imports, formats] of [
      ["", ""],
      ['import "twinpack/fast";', "Json,MsgPack"],
      ['import "twinpack/fast/json";', "Json"],
      ['import "twinpack/fast/msgpack";', "MsgPack"],
      ['import { registerCompiled } from "twinpack/compiled"; registerCompiled({});', "Json,MsgPack"],
    ])
      it(`speeds up ${formats || "nothing"} in a bundle of ${bundler} with ${imports || "no import"}`, async () => {
        write({ "game.js": `import * as twinpack from "twinpack"; ${imports} ${PROBE} console.log(probe());` });
        const code = await bundle(path("game.js"));
        expect(printedBy(code)).to.equal(formats);
        // Once in the probe, and otherwise only in a generator.
        expect(code.match(/twinpackGenerated/g).length > 1).to.equal(formats !== "");
      });

  for (const load of ["require", "await import"])
    it(`speeds up codecs that were in use before a late ${load}`, async () => {
      const game = `const twinpack = ${load}("twinpack"); ${PROBE}
        const before = probe(); ${load}("twinpack/fast"); console.log(before + "|" + probe());`;
      write({ "game.js": game });
      await esbuild({ entryPoints: [path("game.js")], bundle: true, format: "esm", outfile: path("bundle.js") });
      expect(node("bundle.js")).to.include({ stdout: "|Json,MsgPack\n", stderr: "" });
    });

  it("is there without an import on Node and in a script tag", () => {
    const game = `${PROBE} console.log(probe());`;
    write({
      "game.mjs": `import * as twinpack from "twinpack"; ${game}`,
      "game.cjs": `const twinpack = require("twinpack"); ${game}`,
    });
    for (const file of ["game.mjs", "game.cjs"]) expect(node(file).stdout).to.equal("Json,MsgPack\n");
    expect(printedBy(`${readFileSync("dist/twinpack.min.js", "utf8")}\n;${game}`)).to.equal("Json,MsgPack");
  });

  it("is not needed to pass the behaviour tests", () => {
    // The tests in compile are about the fast paths. With none, codegen on and off are one path.
    const args = ["test/**/*.test.ts", "--ignore", "test/compile/*", "--fgrep", "codegen false", "--invert"];
    const { status, stdout, stderr } = mochaAfter("./test/compile/core-alone.ts", args);
    expect(status, stdout + stderr).to.equal(0);
    expect(Number(/(\d+) passing/.exec(stdout)![1])).to.be.above(500);
  });
});
