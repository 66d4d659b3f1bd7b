// The longest time for which `store.save` holds the thread, beside JSON.stringify on the same data.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileStorage } from "twinpack/node";
import { SaveFormat, SaveStore } from "twinpack/save";
import { formatTime, median, table } from "./measure.js";
import { makeWorld, plainWorld, World } from "./save.js";

/** The longest gap between turns of the event loop while the work runs. */
async function longestBlock(work) {
  let last = performance.now();
  let longest = 0;
  let isDone = false;
  Promise.resolve(work()).finally(() => (isDone = true));
  do {
    await new Promise(setImmediate);
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  } while (!isDone);
  return longest;
}

export async function saveBlockingTable() {
  const world = makeWorld();
  const plain = plainWorld(world);
  const folder = mkdtempSync(join(tmpdir(), "twinpack-"));
  const saver = (compress) => {
    const store = new SaveStore(new SaveFormat(World, { compress }), fileStorage(folder));
    return () => store.save(`slot-${compress}`, world);
  };
  const works = {
    "JSON.stringify": () => JSON.stringify(plain),
    "`save`": saver(false),
    "`save`, compressed": saver(true),
  };
  const blocks = Object.values(works).map(() => []);
  for (let round = 0; round < 25; round++) {
    for (const [i, work] of Object.values(works).entries()) blocks[i].push(await longestBlock(work));
  }
  rmSync(folder, { recursive: true });
  const medians = blocks.map(median);
  return table(
    ["call", "longest block", "of JSON.stringify"],
    Object.keys(works).map((name, i) => [name, formatTime(medians[i]), `${(medians[i] / medians[0]).toFixed(2)}×`]),
  );
}
