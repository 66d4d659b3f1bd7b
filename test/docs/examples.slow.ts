import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { transpile, typeErrors } from "../support/compile.js";

// Inside the checkout, so that "twinpack" resolves to the built package.
const FOLDER = ".tmp/doc-examples";
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const blocks = PAGES.flatMap((page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^```ts( cocos)?\n([^]*?)^```/gm), ([, needsCocos, code], i) => ({
    file: `${FOLDER}/${basename(page, ".md")}-${i + 1}`,
    code,
    needsCocos,
  })),
);
const run = (...args) => execFileSync(process.execPath, args, { encoding: "utf8" });

describe("the docs", () => {
  before(() => {
    rmSync(FOLDER, { recursive: true, force: true });
    mkdirSync(FOLDER, { recursive: true });
    for (const { file, code } of blocks) writeFileSync(`${file}.ts`, code);
  });

  it("have examples that compile, as do those in examples/", () => {
    const filesOf = (list) => list.map(({ file }) => `${file}.ts`);
    const examples = readdirSync("examples", { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `examples/${name}`);
    expect(typeErrors([...filesOf(blocks.filter(({ needsCocos }) => !needsCocos)), ...examples])).to.eql([]);
    expect(
      typeErrors(
        ["node_modules/@cocos/creator-types/engine.d.ts", ...filesOf(blocks.filter(({ needsCocos }) => needsCocos))],
        { experimentalDecorators: true },
      ),
    ).to.eql([]);
  }).timeout(180000);

  for (const { file, code } of blocks.filter(({ needsCocos }) => !needsCocos)) {
    it(`print what they say in ${basename(file)}`, () => {
      writeFileSync(`${file}.js`, transpile(code, { module: 99 }));
      expect(run(`${file}.js`).trimEnd().split("\n")).to.eql(
        Array.from(code.matchAll(/\/\/ → (.*)/g), ([, line]) => line),
      );
    });
  }

  it("have a save example that runs", () => {
    expect(run("--import", "tsx", "examples/upgrade-save.ts")).to.match(
      /30 gold; the axe is a Weapon: true\n.*too-new/,
    );
  });

  it("link only to files and headings that exist", () => {
    for (const page of PAGES) {
      for (const [link, path, anchor] of readFileSync(page, "utf8").matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
        const target = path ? join(dirname(page), path) : page;
        expect(existsSync(target), `${page} ${link}`).to.equal(true);
        const headings =
          anchor &&
          readFileSync(target, "utf8")
            .match(/^#+ .*/gm)!
            .map((line) =>
              line
                .toLowerCase()
                .replace(/^#+ |[^\w -]/g, "")
                .replace(/ /g, "-"),
            );
        if (headings) expect(headings, `${page} ${link}`).to.include(anchor);
      }
    }
  });
});
