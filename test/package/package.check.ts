// Installs the package outside the checkout, the two ways that the README shows.
import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInNewContext } from "node:vm";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
const ENTRIES = Object.keys(JSON.parse(readFileSync("package.json", "utf8")).exports).filter(
  (name) => !name.endsWith(".json"),
);

const USE = `
  class Item { name = "" }
  core.defineContract(Item, { name: "Item" });
  const bytes = new bridge.MsgpackrBridge().serialize([new Item()]);
  console.log(new bridge.MsgpackrBridge().deserialize(bytes)[0] instanceof Item, core.Json.serialize(new Item()));`;

describe("the package", () => {
  let folder, tarball;
  before(() => {
    folder = mkdtempSync(join(tmpdir(), "twinpack-"));
    tarball = join(folder, run(".", "npm", "pack", "--silent", "--pack-destination", folder).trim().split("\n").pop()!);
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  function expectToWorkFrom(name, source) {
    const app = join(folder, name);
    mkdirSync(app);
    writeFileSync(join(app, "package.json"), "{}");
    run(app, "npm", "install", source);
    const paths = ENTRIES.map((entry) => JSON.stringify(`twinpack${entry.slice(1)}`));
    writeFileSync(
      join(app, "a.mjs"),
      `${paths.map((path) => `import ${path};`).join("")} import * as core from "twinpack"; import * as bridge from "twinpack/msgpackr";${USE}`,
    );
    writeFileSync(
      join(app, "a.cjs"),
      `${paths.map((path) => `require(${path});`).join("")} const core = require("twinpack"), bridge = require("twinpack/msgpackr");${USE}`,
    );
    for (const file of ["a.mjs", "a.cjs"])
      expect(run(app, process.execPath, file)).to.equal('true {"_type":"Item","name":""}\n');
    expect(run(app, "node_modules/.bin/twinpack", "inspect", "package.json")).to.include("dependencies");
    writeFileSync(
      join(app, "model.ts"),
      'import { t } from "twinpack"; export const Save = t.object({ gold: t.int32 });',
    );
    const twinpack = (command, ...args) => run(app, "node_modules/.bin/twinpack", command, "model.ts", ...args);
    expect(twinpack("compile", "--out", "-")).to.include("twinpack/compiled");
    twinpack("export", "--to", "lock", "--out", "model.lock");
    expect(twinpack("check", "model.lock")).to.equal("");
  }

  it("passes publint and attw", () => {
    expect(run(".", "npx", "publint", "--strict", tarball)).to.include("All good");
    expect(run(".", "npx", "attw", tarball)).to.include("No problems found");
  });

  it("installs from npm pack", () => expectToWorkFrom("packed", tarball));

  it("installs from a git URL", () => {
    const repository = join(folder, "repository");
    const files = run(".", "git", "ls-files", "--cached", "--others", "--exclude-standard").trim().split("\n");
    for (const file of files.filter((file) => existsSync(file))) cpSync(file, join(repository, file));
    run(repository, "git", "init");
    run(repository, "git", "add", ".");
    run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Test");
    expectToWorkFrom("cloned", `git+file://${repository}`);
  });

  it("works as a script tag", () => {
    const script = `${readFileSync("dist/twinpack.min.js", "utf8")}\n;twinpack.Json.serialize(twinpack.MsgPack.deserialize(twinpack.MsgPack.serialize(new twinpack.Vector2(1))))`;
    expect(runInNewContext(script)).to.equal('{"_type":"$Vector2","x":1,"y":0}');
  });
});
