// Time and peak memory at 1× and 10× the save workload, and for 100 MB. Each size runs in a process of its own.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Json, MsgPack } from "twinpack";
import { formatTime, median, table } from "./measure.js";
import { makeWorld, World } from "./save.js";

function measure(format, scale) {
  const idle = process.memoryUsage.rss();
  const world = makeWorld(scale);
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
  const write = time(() => (output = format.serialize(world, World)));
  const read = time(() => (copy = format.deserialize(output, World)));
  if (copy.characters.length !== world.characters.length) throw new Error("The world came back wrong");
  return { size: output.length, write, read, memory: process.resourceUsage().maxRSS * 1024 - idle };
}

const [name, scale] = process.argv.slice(2);
if (name) console.log(JSON.stringify(measure({ Json, MsgPack }[name], Number(scale))));
else {
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
  const rows = ["MsgPack", "Json"].flatMap((name) => {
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
  console.log(table(["format", "scale", "size", "write", "read", "peak memory"], rows));
}
