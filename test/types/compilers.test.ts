import babel from "@babel/core";
import cocosPreset from "@cocos/creator-programming-babel-preset-cc";
import swc from "@swc/core";
import { expect } from "chai";
import { transformSync } from "esbuild";
import { Json, MsgPack } from "../../src/index.js";
import { DeltaCodec, Protocol } from "../../src/net/index.js";
import { runCommonJs, transpile } from "../support/compile.js";
import { fromHex, make } from "../support/paths.js";

const SOURCE = `
  import { dataMember, t } from "twinpack";
  export class Mixed { @dataMember b = 0; @dataMember() a = 0; @dataMember c = 0 }
  export class Bare { @dataMember b = 0; _a = 0; @dataMember get a() { return this._a } set a(a) { this._a = a } @dataMember c = 0 }
  export class Called { @dataMember() b = 0; _a = 0; @dataMember(t.int8) get a() { return this._a } set a(a) { this._a = a } @dataMember() c = 0 }`;

const toCommonJs = (code) => transformSync(code, { format: "cjs" }).code;
const withBabel = (options) => toCommonJs(babel.transformSync(SOURCE, { filename: "model.ts", ...options }).code);
const withSwc = (transform) =>
  swc.transformSync(SOURCE, {
    jsc: { parser: { syntax: "typescript", decorators: true }, target: "es2020", transform },
  }).code;
const withEsbuild = (compilerOptions) =>
  transformSync(SOURCE, { loader: "ts", target: "es2022", tsconfigRaw: { compilerOptions } }).code;

const COMPILERS = {
  "tsc, legacy": () => transpile(SOURCE, { experimentalDecorators: true }),
  "tsc, standard": () => transpile(SOURCE),
  "esbuild, legacy": () => toCommonJs(withEsbuild({ experimentalDecorators: true })),
  "esbuild, standard": () => toCommonJs(withEsbuild({})),
  "SWC, legacy": () => toCommonJs(withSwc({ legacyDecorator: true })),
  "SWC, standard": () => toCommonJs(withSwc({ decoratorVersion: "2022-03" })),
  "Babel, standard": () =>
    withBabel({
      presets: ["@babel/preset-typescript"],
      plugins: [["@babel/plugin-proposal-decorators", { version: "2023-11" }]],
    }),
  Cocos: () =>
    withBabel({
      presets: [[cocosPreset.default ?? cocosPreset, { allowDeclareFields: true, useDefineForClassFields: true }]],
    }),
};

const run = (code) => runCommonJs(code);
const values = { a: 1, b: 2, c: 3 };

describe("the order of members", () => {
  const server = run(COMPILERS["tsc, legacy"]());

  for (const [compiler, compile] of Object.entries(COMPILERS)) {
    it(`is the same after ${compiler}`, () => {
      const client = run(compile());
      for (const name of ["Mixed", "Bare", "Called"]) {
        const [ours, theirs] = [client[name], server[name]];
        const bytes = MsgPack.serialize(make(ours, values), ours, { layout: "compact" });
        expect(MsgPack.deserialize(bytes, theirs)).to.include(values);
        expect(Json.serialize(make(ours, values), ours)).to.equal(Json.serialize(make(theirs, values), theirs));
        expect(
          new DeltaCodec(theirs).apply(new theirs(), new DeltaCodec(ours).diff(new ours(), make(ours, { b: 2 }))),
        ).to.include({ a: 0, b: 2 });
        expect(new Protocol({ 1: ours }).fingerprint).to.equal(new Protocol({ 1: theirs }).fingerprint);
      }
    });
  }

  it("reads the arrays that each compiler's build has stored", () => {
    expect(MsgPack.deserialize(fromHex("93 02 01 03"), server.Mixed)).to.include(values);
    expect(MsgPack.deserialize(fromHex("93 01 02 03"), run(COMPILERS["tsc, standard"]()).Mixed)).to.include(values);
  });
});
