// Usage: npm run bench -- [LEVEL.json] [--only PATTERN] [--in node|jitless|chromium|jsc|jsc-jitless] [--core-alone] [--chart FILE.svg]
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { isNativeAccelerationEnabled } from "msgpackr";
import { chart } from "./chart.js";
import { formatTime, table } from "./measure.js";

const text = { type: "string" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: text, in: text, chart: text, "core-alone": { type: "boolean" } },
});
const settings = { only: values.only, level: positionals[0] && JSON.parse(readFileSync(positionals[0], "utf8")) };

const imports = `${values["core-alone"] ? "" : 'import "twinpack/fast";'} import { runSuite } from "./bench/suite.js";`;

async function inNode() {
  if (values["core-alone"]) throw new Error("Node always has the fast paths; use --core-alone in chromium or jsc");
  if (!isNativeAccelerationEnabled)
    throw new Error("msgpackr's native add-on is not loaded, so it would not be at its best");
  const { runSuite } = await import("./suite.js");
  return runSuite({ ...settings, extras: await import("./schema-peers.js") });
}

async function inChromium() {
  const { launchChromium, servePage } = await import("../test/support/browser.js");
  // Isolation gives the page its finest clock.
  const isolated = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };
  const site = await servePage(`${imports} window.runSuite = runSuite;`, isolated);
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(site.url);
    return await page.evaluate((json) => window.runSuite(JSON.parse(json)), JSON.stringify(settings));
  } finally {
    site.close();
    await browser.close();
  }
}

/** JavaScriptCore's shell has no console and no text codecs, like a mini game. msgpackr comes as its browser build. */
async function inJavaScriptCore() {
  const { build } = await import("esbuild");
  const contents = `${imports} print(JSON.stringify(runSuite(JSON.parse(${JSON.stringify(JSON.stringify(settings))}))));`;
  // @msgpack/msgpack cannot be loaded without a TextEncoder.
  const alias = { "@msgpack/msgpack": "./bench/absent.js" };
  await build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    platform: "browser",
    alias,
    outfile: ".tmp/bench.js",
    logLevel: "error",
  });
  return JSON.parse(execFileSync("jsc", [`--useJIT=${values.in === "jsc"}`, ".tmp/bench.js"], { encoding: "utf8" }));
}

if (values.in === "jitless" && !process.execArgv.includes("--jitless")) {
  process.exit(spawnSync(process.execPath, ["--jitless", ...process.argv.slice(1)], { stdio: "inherit" }).status);
}

const results = await (values.in === "chromium"
  ? inChromium()
  : values.in?.startsWith("jsc")
    ? inJavaScriptCore()
    : inNode());
const details = results.flatMap(({ name, details }) =>
  details.map((each, i) => [i ? "" : name, each.name, each.size, formatTime(each.write), formatTime(each.read)]),
);
console.log(table(["workload", "contender", "size", "write", "read"], details), "\n");
console.log(
  table(
    ["workload", "against", "write", "read"],
    results.map(({ name, against, write, read }) => [
      name,
      against.join("; "),
      `${write.toFixed(2)}×`,
      `${read.toFixed(2)}×`,
    ]),
  ),
);
if (values.chart) writeFileSync(values.chart, chart(results));

if (!values.only && (values.in ?? "node") === "node") {
  const tables = {
    deltas: "deltaTable",
    allocation: "allocationTable",
    "save-blocking": "saveBlockingTable",
    "first-call": "firstCallTable",
  };
  for (const [file, name] of Object.entries(tables)) console.log(`\n${await (await import(`./${file}.js`))[name]()}`);
}
