// Saves ever higher numbers, and prints each once it is acknowledged. Killed by kill.test.ts.
/* eslint-disable @typescript-eslint/no-require-imports -- CommonJS starts faster, and this starts 200 times. */
const { writeSync } = require("node:fs");
const { t } = require("twinpack");
const { fileStorage } = require("twinpack/node");
const { SaveFormat, SaveStore } = require("twinpack/save");

const store = new SaveStore(
  new SaveFormat(t.object({ count: t.int32, filler: t.bytes })),
  fileStorage(process.argv[2]),
);
(async () => {
  for (let count = Number(process.argv[3]); ; count++) {
    await store.save("slot", { count, filler: new Uint8Array(2e5).fill(count) });
    writeSync(1, `${count}\n`);
  }
})();
