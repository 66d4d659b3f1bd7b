import { expect } from "chai";
import { deepStrictEqual, rejects } from "node:assert";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Json, MsgPack, t } from "../../src/index.js";
import { createDecodeStream, createEncodeStream, readFile, readFileInto, writeFile } from "../../src/node/index.js";
import { useFolder } from "../support/folders.js";
import { Player, samplePlayer } from "../support/game.js";

describe("twinpack/node", () => {
  const path = useFolder();

  it("writes by extension and reads by content", async () => {
    for (const [name, firstByte] of [
      ["a.json", 0x7b],
      ["a.sav", 0x88],
    ] as const) {
      await writeFile(path(name), samplePlayer(), Player);
      expect(readFileSync(path(name))[0]).to.equal(firstByte);
      deepStrictEqual(await readFile(path(name), Player), samplePlayer());
      deepStrictEqual(await readFileInto(path(name), new Player(), Player), samplePlayer());
    }
    await rejects(readFile(path("none")), (error: any) => error.cause.code === "ENOENT");
  });

  it("keeps a backup, the permissions and the order of writes", async () => {
    writeFileSync(path("a.json"), "0", { mode: 0o600 });
    await Promise.all([1, 2, 3].map((value) => writeFile(path("a.json"), value, t.int32, { backup: true })));
    await rejects(writeFile(path("a.json"), 0.5, t.int32, { backup: true }), { code: "type-mismatch" });
    expect(readdirSync(path()).map((name) => `${name} ${readFileSync(path(name))}`)).to.eql([
      "a.json 3",
      "a.json.bak 2",
    ]);
    expect(statSync(path("a.json")).mode & 0o777).to.equal(0o600);
  });

  it("streams with back-pressure", async () => {
    for (const format of [Json, MsgPack]) {
      let [produced, consumed, lead] = [0, 0, 0];
      const source = Readable.from(
        (function* () {
          while (produced < 3000) yield { n: produced++, pad: "x".repeat(200) };
        })(),
      );
      const slow = new Writable({
        objectMode: true,
        write({ n }, _, done) {
          lead = Math.max(lead, produced - consumed);
          setImmediate(done, n === consumed++ ? null : new Error("out of order"));
        },
      });
      await pipeline(source, createEncodeStream(format), createDecodeStream(format), slow);
      expect(consumed).to.equal(3000);
      expect(lead).to.be.below(1000);
    }
  });
});
