import babel from "@babel/core";
import { expect } from "chai";
import { build } from "esbuild";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { getQuickJS } from "quickjs-emscripten";
import { minify } from "terser";
import ts from "typescript";
import oldTs from "typescript-4.9";
import { useFolder } from "../support/folders.js";

const require = createRequire(import.meta.url);
const GAME = readFileSync("test/runtimes/game.ts", "utf8");

async function bundle(contents, loader: "ts" | "js") {
  const { outputFiles } = await build({
    stdin: { contents, loader, resolveDir: "." },
    bundle: true,
    write: false,
    target: "es2020",
    platform: "browser",
  });
  return outputFiles[0].text;
}

const runInNode = (code, globals = {}) =>
  new Promise<any>((resolve) => runInNewContext(code, { report: (text) => resolve(JSON.parse(text)), ...globals }));

describe("runtimes", () => {
  let game, expected;
  before(async () => {
    game = await bundle(GAME, "ts");
    expected = await runInNode(game, { TextEncoder, TextDecoder, URL, setTimeout });
  });

  it("runs in a full host", () => {
    expect(expected).to.deep.include({
      equal: new Array(8).fill(true),
      unityDate: 1709210096789,
      invalidText: "syntax",
      int64: "no error",
    });
    expect(expected.wrongType).to.include("$.items[0].name");
  });

  it("runs on QuickJS with no host globals, no BigInt and a useless Function", async () => {
    const vm = (await getQuickJS()).newContext();
    const prelude = `
      for (const name of ["TextEncoder", "TextDecoder", "Buffer", "URL", "atob", "crypto", "BigInt", "BigInt64Array", "BigUint64Array"]) delete globalThis[name];
      delete DataView.prototype.setBigInt64;
      var Function = function () { return {}; }, result, report = (text) => (result = text);`;
    vm.unwrapResult(vm.evalCode(prelude + game)).dispose();
    vm.unwrapResult(vm.runtime.executePendingJobs());
    const result = JSON.parse(vm.unwrapResult(vm.evalCode("result")).consume(vm.getString));
    vm.dispose();
    expect({ ...result, int64: expected.int64 }).to.eql(expected);
    expect(result.int64).to.match(/^unsupported: .*needs BigInt/);
  });

  it("runs with the half-made text classes of Cocos native", async () => {
    class HalfEncoder {
      encode(text) {
        return new TextEncoder().encode(text);
      }
    }
    class HalfDecoder {
      decode(bytes) {
        return new TextDecoder().decode(bytes);
      }
    }
    expect(await runInNode(game, { TextEncoder: HalfEncoder, TextDecoder: HalfDecoder })).to.eql(expected);
  });

  for (const useDefineForClassFields of [true, false]) {
    it(`survives Cocos' compiler, loose mode and minifying (useDefineForClassFields ${useDefineForClassFields})`, async () => {
      const transform = (code, filename, preset) =>
        babel.transformSync(code, { filename, presets: [preset], configFile: false, compact: false }).code;
      const preset = require("@cocos/creator-programming-babel-preset-cc").default;
      const compiled = transform(GAME, "game.ts", [preset, { allowDeclareFields: true, useDefineForClassFields }]);
      const loose = transform(await bundle(compiled, "js"), "game.js", [
        "@babel/preset-env",
        { loose: true, modules: false },
      ]);
      const { code } = await minify(loose, { toplevel: true });
      expect(code).not.to.include("function Weapon");
      expect(await runInNode(code)).to.eql(expected);
    });
  }
});

describe("the declarations", () => {
  const path = useFolder();

  for (const compiler of [oldTs, ts] as any[]) {
    it(`resolve with moduleResolution "node", and check under TypeScript ${compiler.versionMajorMinor}`, () => {
      mkdirSync(path("node_modules/twinpack"), { recursive: true });
      for (const name of ["package.json", "dist"])
        cpSync(name, path("node_modules/twinpack", name), { recursive: true });
      writeFileSync(
        path("game.ts"),
        `${GAME}\n${["babylon", "cocos", "three"].map((name) => `export * from "twinpack/${name}";`).join("")}`,
      );
      const options = {
        strict: true,
        noEmit: true,
        experimentalDecorators: true,
        target: 7,
        module: 6,
        moduleResolution: 2,
        lib: ["lib.es2018.d.ts"],
        types: [],
      };
      const program = compiler.createProgram([path("game.ts")], {
        ...options,
        ...(compiler === ts && { ignoreDeprecations: "6.0" }),
      });
      const errors = compiler
        .getPreEmitDiagnostics(program)
        .map(
          ({ file, messageText }) => `${file?.fileName}: ${compiler.flattenDiagnosticMessageText(messageText, " ")}`,
        );
      expect(errors).to.eql([]);
    });
  }
});
