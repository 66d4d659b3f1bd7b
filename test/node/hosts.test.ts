import { expect } from "chai";
import { rejects } from "node:assert";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { Readable } from "node:stream";
import { Json, MsgPack, t } from "../../src/index.js";
import { createDecodeStream, fileStorage, readFile, writeFile } from "../../src/node/index.js";
import { SaveFormat, SaveStore } from "../../src/save/index.js";
import { twinpack } from "../support/cli.js";
import { useFolder } from "../support/folders.js";
import { failure } from "../support/paths.js";

describe("files", () => {
  const path = useFolder();

  it("try a refused rename again", async () => {
    const { rename } = fs.promises;
    const codes = ["EPERM", "EBUSY", "EACCES"];
    fs.promises.rename = (from, to) => (codes.length ? Promise.reject({ code: codes.pop() }) : rename(from, to));
    syncBuiltinESMExports();
    await writeFile(path("a.json"), 1).finally(() => ((fs.promises.rename = rename), syncBuiltinESMExports()));
    expect([codes, await readFile(path("a.json"))]).to.eql([[], 1]);
  });

  it("keep their mode and owner, in backups too", async () => {
    const store = new SaveStore(new SaveFormat(t.int32), fileStorage(path()));
    const write = () => Promise.all([writeFile(path("a.json"), 1, t.any, { backup: true }), store.save("a", 1)]);
    const owner = process.getuid!() || 1234;
    await write();
    for (const name of ["a.json", "a.save"]) (fs.chmodSync(path(name), 0o600), fs.chownSync(path(name), owner, -1));
    await write();
    for (const name of ["a.json", "a.json.bak", "a.save", "a.previous"])
      expect(fs.statSync(path(name)), name).to.include({ mode: 0o100600, uid: owner });
  });

  it("follow a link to a file that is not there yet", async () => {
    fs.symlinkSync("real.json", path("link.json"));
    await writeFile(path("link.json"), 7);
    expect(fs.readFileSync(path("real.json"), "utf8")).to.equal("7");
  });

  it("take the longest name", async () => {
    for (const value of [1, 2]) await writeFile(path("龍".repeat(85)), value, t.any, { backup: true });
    expect(await Promise.all(fs.readdirSync(path()).map((name) => readFile(path(name))))).to.have.members([1, 2]);
  });

  it("are JSON Lines by their name, also on the command line", async () => {
    await writeFile(path("a.jsonl"), { a: 1 }, t.any, { formatting: "indented" });
    fs.appendFileSync(path("a.jsonl"), '[2]\n"x"\n');
    twinpack(["convert", path("a.jsonl"), path("a.msgpack")]);
    expect(MsgPack.decoder().push(fs.readFileSync(path("a.msgpack")))).to.eql([{ a: 1 }, [2], "x"]);
    expect(String(twinpack(["convert", path("a.msgpack"), "-", "--pretty"]).stdout)).to.equal('{"a":1}\n[2]\n"x"\n');
    expect(String(twinpack(["inspect", path("a.msgpack")]).stdout)).to.include("stream of 3");
  });
});

describe("a stream", () => {
  for (const [name, ending] of Object.entries({ syntax: "{bad}\n", encoding: '"\xff"\n', cut: "[1," })) {
    it(`gives the whole values before a fault of ${name}`, async () => {
      const chunks = () => Readable.from([Buffer.from(`1\n2\n3\n${ending}`, "latin1")]);
      for (const values of [chunks().pipe(createDecodeStream(Json)), Json.deserializeStream(chunks())]) {
        const seen: unknown[] = [];
        await rejects(
          async () => {
            for await (const value of values) seen.push(value);
          },
          { line: 4 },
        );
        expect(seen).to.eql([1, 2, 3]);
      }
    });
  }

  it("says when it is one JSON array", () => {
    const Row = t.object({ id: t.int32 });
    expect(failure(() => Json.decoder(Row).push('[{"id":1}]'), "type-mismatch").message).to.include("JSON Lines");
    const small = Json.decoder(Row, { limits: { maxBytes: 12 } });
    expect(failure(() => small.push('[{"id":1},{"id":2},'), "limit").message).to.include("JSON Lines");
  });
});
