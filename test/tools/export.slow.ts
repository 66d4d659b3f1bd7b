import { Ajv2020 } from "ajv/dist/2020.js";
import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { useProject } from "../support/project.js";

const NEWTONSOFT = "/usr/lib/cli/Newtonsoft.Json-5.0/Newtonsoft.Json.dll";
const MODEL = readFileSync("test/tools/realm.js", "utf8");

describe("twinpack export and check", () => {
  const { path, write, node, twinpack } = useProject();
  const exportTo = (to, ...more) => twinpack("export", "model.js", "--to", to, "--out", "out", ...more);

  it("catch a renamed field, until it has an alias", () => {
    write({ "model.js": MODEL });
    exportTo("lock");
    const first = readFileSync(path("out"), "utf8");
    expect([exportTo("lock").status, readFileSync(path("out"), "utf8")]).to.eql([0, first]);
    expect(twinpack("check", "model.js", "out")).to.include({ status: 0, stdout: "" });
    write({ "model.js": MODEL.replace("gold: t.int32", "coins: t.int32") });
    const { status, stdout } = twinpack("check", "model.js", "out");
    expect(status).to.equal(1);
    expect(stdout).to.match(/^saves\.gold: the member is gone\. Cure: .*aliases: \["gold"\].*migration\.\n$/);
    write({ "model.js": MODEL.replace("gold: t.int32", 'coins: { type: t.int32, aliases: ["gold"] }') });
    expect(twinpack("check", "model.js", "out").status).to.equal(0);
  });

  it("end with one line and the code 2 for a model or a lock that is none", () => {
    write({ "model.js": MODEL, "empty.js": "export {}", "other.json": "{}" });
    for (const args of [
      ["check", "model.js", "missing"],
      ["check", "model.js", "other.json"],
      ["export", "empty.js", "--to", "lock", "--out", "out"],
      ["export", "missing.ts", "--to", "csharp", "--out", "out"],
    ]) {
      const { status, stderr } = twinpack(...args);
      expect([status, stderr.split("\n").length, existsSync(path("out"))], stderr).to.eql([2, 2, false]);
    }
  });

  it("write a schema of the outermost type", () => {
    write({ "model.js": MODEL });
    exportTo("json-schema");
    const accepts = new Ajv2020({ strictTypes: false }).compile(JSON.parse(readFileSync(path("out"), "utf8")));
    expect([accepts({ gold: 1 }), accepts({ gold: "much" })]).to.eql([true, false]);
  });

  it("refuse a type with no C# form, by its path", () => {
    write({ "model.js": MODEL.replace("gold: t.int32", "gold: t.tuple(t.int8)") });
    expect(exportTo("csharp").stderr).to.match(/^twinpack: Save\.gold: t\.tuple has no C# form.*\n$/);
    expect(existsSync(path("out"))).to.equal(false);
  });

  for (const [typeNames, references, settings] of [
    ["auto", "copy", "Auto None"],
    ["auto", "preserve", "Auto Objects"],
    ["objects", "preserve", "All All"],
  ])
    it(`write classes that take a save through the real Newtonsoft.Json and back (${settings})`, () => {
      const [names, shared] = settings.split(" ");
      write({
        "model.js": MODEL,
        "Main.cs": `using System.IO; using Newtonsoft.Json;
          static class Program { static void Main() {
            var settings = new JsonSerializerSettings { TypeNameHandling = TypeNameHandling.${names}, PreserveReferencesHandling = PreserveReferencesHandling.${shared} };
            var save = JsonConvert.DeserializeObject<Realm.Save>(File.ReadAllText("in.json"), settings);
            save.gold += (int)((Realm.Sword)save.bag[0]).edge + (save.held == save.bag[0] ? 100 : 0);
            File.WriteAllText("out.json", JsonConvert.SerializeObject(save, settings));
          } }`,
        "play.js": `import { deepStrictEqual } from "node:assert"; import { execFileSync } from "node:child_process"; import fs from "node:fs";
          import { newtonsoft } from "twinpack/dotnet"; import { sample, Save } from "./model.js";
          fs.writeFileSync("in.json", newtonsoft({ typeNames: "${typeNames}", references: "${references}" }).serialize(sample(), Save));
          execFileSync("mono", ["Assembly-CSharp.exe"], { env: { ...process.env, MONO_PATH: "${NEWTONSOFT}".replace(/[^/]*$/, "") } });
          const back = newtonsoft().deserialize(fs.readFileSync("out.json"), Save);
          deepStrictEqual(back, Object.assign(sample(), { gold: back.gold }));
          console.log(back.gold, back.held === back.bag[0]);`,
      });
      expect(twinpack("export", "model.js", "--to", "csharp", "--out", "Model.cs").stderr).to.equal("");
      execFileSync("mcs", [`-r:${NEWTONSOFT}`, "-out:Assembly-CSharp.exe", "Model.cs", "Main.cs"], { cwd: path() });
      expect(node("play.js")).to.include({ stderr: "", stdout: references === "copy" ? "10 false\n" : "110 true\n" });
    });
});
