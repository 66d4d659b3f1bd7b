import { expect } from "chai";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { seededRandom } from "../../bench/random.js";
import { t } from "../../src/index.js";
import { fileStorage } from "../../src/node/index.js";
import { SaveFormat, SaveStore } from "../../src/save/index.js";
import { useFolder } from "../support/folders.js";

describe("a saving process that is killed", () => {
  const path = useFolder();

  it("leaves the last acknowledged save or a later one, at 200 random moments", async () => {
    const random = seededRandom(5);
    let killedMidWrite = 0;
    const killRepeatedly = async (folder) => {
      const store = new SaveStore(new SaveFormat(t.object({ count: t.int32, filler: t.bytes })), fileStorage(folder));
      for (let round = 0; round < 100; round++) {
        const child = spawn(process.execPath, ["test/save/endless-saver.cjs", folder, String(round * 1e4)], {
          stdio: ["ignore", "pipe", "inherit"],
        });
        let output = "";
        child.stdout
          .on("data", (chunk) => (output += chunk))
          .once("data", () => setTimeout(() => child.kill("SIGKILL"), random() * 25));
        expect((await once(child, "close"))[1]).to.equal("SIGKILL");
        const { status, value } = await store.load("slot");
        expect(status).to.equal("ok");
        expect(value!.count).to.be.at.least(Number(output.trim().split("\n").pop()));
        const leftOver = readdirSync(folder).filter((name) => name.endsWith(".tmp"));
        expect(leftOver.length).to.be.at.most(1);
        killedMidWrite += leftOver.length;
      }
    };
    await Promise.all([path("a"), path("b")].map(killRepeatedly));
    expect(killedMidWrite).to.be.above(0);
  }).timeout(300000);
});
