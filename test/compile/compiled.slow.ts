import babel from "@babel/core";
import { expect } from "chai";
import { build } from "esbuild";
import fc from "fast-check";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { minify } from "terser";
import { aheadOfTime } from "../../src/compile/generators/source.js";
import { keyOfSource } from "../../src/compiled/source-key.js";
import { Json, MsgPack, t } from "../../src/index.js";
import { generateModel } from "../../src/tools/compile.js";
import { runs, typedValues } from "../support/arbitraries.js";
import { mochaAfter } from "../support/mocha.js";
import { useProject } from "../support/project.js";

const model = (more = "") => `import { defineContract, t } from "twinpack";
  export const seen = new Set();
  export class Hero {
    get gold() { seen.add(new Error().stack.includes("compiled.js")); return 7; }
    set gold(_) { this.gold; }
    name = "Ada";
  }
  defineContract(Hero, { members: { ${more || "gold: t.int32, name: t.string"} } });
  setInterval(() => {}, 1000);`;

const GAME = `import "./compiled.js";
  import { Json, MsgPack, t } from "twinpack";
  import { Hero, seen } from "./model.js";
  const names = [[Json], [MsgPack], [MsgPack, { layout: "compact" }], [MsgPack, { codegen: false }]].map(([format, options]) =>
    format.deserialize(format.serialize([new Hero()], t.array(Hero), options), t.array(Hero), options)[0].name);
  console.log(names.join(), [...seen].join());
  process.exit();`;

describe("twinpack compile", () => {
  const { path, write, node, twinpack } = useProject();
  const compile = (...more) => twinpack("compile", "model.js", "--out", "compiled.js", ...more);
  const play = () => node("--disallow-code-generation-from-strings", "game.js");

  it("gives the generated path to a runtime with no Function", () => {
    write({ "model.js": model(), "game.js": GAME });
    expect(compile("--check")).to.include({ status: 1 });
    expect(compile()).to.include({ status: 0, stderr: "" });
    expect(compile("--check")).to.include({ status: 0 });
    expect(play()).to.include({ stdout: "Ada,Ada,Ada,Ada true\n", stderr: "" });
  });

  it("falls back to closures with one warning when the model has changed, and --check says so", () => {
    write({ "model.js": model(), "game.js": GAME });
    compile();
    write({ "model.js": model("name: t.string, gold: t.int32") });
    const { stdout, stderr } = play();
    expect(stdout).to.equal("Ada,Ada,Ada,Ada false\n");
    expect(stderr).to.match(/^twinpack: The compiled file is out of date.*Hero.*\n$/);
    expect(compile("--check").stderr).to.match(/out of date.*Hero/);
  });

  it("takes a model that imports the file to be written, and one in CommonJS", () => {
    write({
      "model.js": `import "./compiled.js"; ${model()}`,
      "old.cjs": 'const { t } = require("twinpack"); exports.Point = t.object({ x: t.int8 });',
    });
    expect(compile().status).to.equal(0);
    expect(twinpack("compile", "old.cjs", "--out", "out.cjs").status).to.equal(0);
    expect(node("out.cjs")).to.include({ status: 0, stderr: "" });
  });

  for (const [fault, source] of Object.entries({
    "no type": "export const a = 1, f = () => 0;",
    "line 1": "export class {",
    boom: 'throw new Error("boom\\nmore")',
  }))
    it(`ends with one line and no file for a model with the fault "${fault}"`, () => {
      write({ "model.js": source });
      const { status, stderr } = compile();
      expect([status, existsSync(path("compiled.js"))]).to.eql([2, false]);
      expect(stderr).to.match(new RegExp(`^twinpack: .*${fault}.*\n$`));
    });

  it("serves a Cocos project, through its compiler, loose mode and minifying, in JavaScriptCore's interpreter", async () => {
    const source = `import { _decorator, Color, Component, Vec3 } from "cc";
      import { dataContract, dataMember, t } from "twinpack";
      import { registerCocos } from "twinpack/cocos";
      registerCocos({ Vec3, Color });
      @dataContract("Item") export class Item { @dataMember(t.string) name = "rope"; }
      @dataContract("Sword") export class Sword extends Item { @dataMember damage = 3; }
      export class Progress { @dataMember(Vec3) at = new Vec3(1, 2.1, 3); @dataMember(Color) tint = new Color(255, 0, 0, 255); @dataMember(t.array(Item)) bag = [new Sword()]; }
      @_decorator.ccclass("Hero") export class Hero extends Component { @_decorator.property speed = 1; }`;
    write({ "model.ts": source });
    expect(twinpack("compile", "model.ts", "--out", "compiled.js")).to.include({ status: 0, stderr: "" });
    const transform = (code, filename, preset) =>
      babel.transformSync(code, { filename, presets: [preset], configFile: false, compact: false }).code;
    const preset = createRequire(import.meta.url)("@cocos/creator-programming-babel-preset-cc").default;
    write({
      "built.js": transform(source, "model.ts", [preset, { allowDeclareFields: true, useDefineForClassFields: true }]),
      "cc.js": `export * from ${JSON.stringify(resolve("test/engines/cocos-stand-ins.ts"))}; export class Component {}
        export const _decorator = { ccclass: () => () => {}, property() {} };`,
      "game.js": `import "./compiled.js"; import { Json, MsgPack } from "twinpack"; import { Progress } from "./built.js";
        print(Json.serialize(MsgPack.deserialize(MsgPack.serialize(Json.deserialize(Json.serialize(new Progress(), Progress), Progress), Progress), Progress), Progress));`,
    });
    const { outputFiles } = await build({
      entryPoints: [path("game.js")],
      bundle: true,
      write: false,
      alias: { cc: path("cc.js") },
    });
    const { code } = await minify(
      transform(outputFiles[0].text, "game.js", ["@babel/preset-env", { loose: true, modules: false }]),
      { toplevel: true },
    );
    // A miss would warn, and then try Function.
    write({
      "final.js": `var console = { warn: print }; Function = new Proxy(Function, { construct: () => print("Function") }); ${code}`,
    });
    expect(execFileSync("jsc", ["--useJIT=false", path("final.js")], { encoding: "utf8" })).to.equal(
      '{"at":{"x":1,"y":2.1,"z":3},"tint":{"r":1,"g":0,"b":0,"a":1},"bag":[{"_type":"Sword","name":"rope","damage":3}]}\n',
    );
  });

  it("passes the behaviour tests as a third path", () => {
    const args = ["test/{types,engines,golden,json,msgpack}/*.test.ts", "--fgrep", "random", "--invert"];
    for (const pass of ["record", "replay"]) {
      const { status, stdout } = mochaAfter("./test/compile/third-path.ts", args, { COMPILED_FILE: path("all.mjs") });
      expect(status, `${pass}: ${stdout}`).to.equal(0);
    }
    expect(readFileSync(path("all.mjs"), "utf8").match(/^code\./gm)).to.have.length.above(300);
  });

  it("writes all the code that random types ask for", () => {
    fc.assert(
      fc.property(typedValues(), ({ type, values: [item] }) => {
        const holder = t.object({ item: type });
        const generated = generateModel({ roots: [{ name: "holder", type: holder, options: {} }], contexts: [] });
        const missing: string[] = [];
        aheadOfTime.find = (source, title, isExpected) =>
          void (isExpected && !generated.has(keyOfSource(source)) && missing.push(title));
        try {
          for (const format of [Json, MsgPack] as any[])
            for (const layout of ["map", "compact"]) {
              const output = format.serialize({ item }, holder, { layout });
              format.deserializeInto(output, format.deserialize(output, holder), holder);
            }
        } finally {
          aheadOfTime.find = undefined;
        }
        expect(missing).to.eql([]);
      }),
      runs(150),
    );
  });
});
