// Time and peak memory at 1× and 10× the save workload, and for 100 MB. Each size runs in a process of its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { FLOAT32_OPTIONS, Packr } from "msgpackr";
import { Json, MsgPack } from "twinpack";
import { formatTime, median, table } from "./measure.js";
import { makeWorld, plainWorld, World } from "./save.js";

const packr = new Packr({ useRecords: false, useFloat32: FLOAT32_OPTIONS.ALWAYS });

// The peers show how much of the growth is the engine's: a large result outlives the collector's young generation.
const CONTENDERS = {
  MsgPack: MsgPack.codec(World),
  msgpackr: { prepare: plainWorld, serialize: (value) => packr.pack(value), deserialize: (data) => packr.unpack(data) },
  Json: Json.codec(World),
  "native JSON": { prepare: plainWorld, serialize: JSON.stringify, deserialize: JSON.parse },
};

function measure({ prepare = (world) => world, serialize, deserialize }, scale) {
  const idle = process.memoryUsage.rss();
  const world = prepare(makeWorld(scale));
  const rounds = scale > 10 ? 3 : scale > 1 ? 15 : 100;
  // The first rounds warm the code up. Results are kept until the next one, as a game keeps what it has loaded.
  const time = (run) => {
    const times = Array.from({ length: rounds + 2 }, () => {
      const start = performance.now();
      run();
      return performance.now() - start;
    });
    return median(times.slice(2));
  };
  let output, copy;
  const write = time(() => (output = serialize(world)));
  const read = time(() => (copy = deserialize(output)));
  if (copy.characters.length !== world.characters.length) throw new Error("The world came back wrong");
  return { size: output.length, write, read, memory: process.resourceUsage().maxRSS * 1024 - idle };
}

const [name, scale] = process.argv.slice(2);
if (name) console.log(JSON.stringify(measure(CONTENDERS[name], Number(scale))));
else {
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
  const rows = Object.keys(CONTENDERS).flatMap((name) => {
    const results = [1, 10, 100].map((scale) => ({
      scale,
      ...JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), name, scale])),
    }));
    return results.map((result, i) => {
      const cell = (key, show) =>
        show(result[key]) + (i ? ` (${(result[key] / results[i - 1][key]).toFixed(1)}×)` : "");
      return [
        name,
        `${result.scale}×`,
        megabytes(result.size),
        cell("write", formatTime),
        cell("read", formatTime),
        cell("memory", megabytes),
      ];
    });
  });
  console.log(table(["contender", "scale", "size", "write", "read", "peak memory"], rows));
}
