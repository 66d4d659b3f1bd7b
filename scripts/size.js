// The size of twinpack in an app, minified and gzipped. Fails if one is over its budget.
import terser from "@rollup/plugin-terser";
import { mkdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { rollup } from "rollup";
import { build } from "vite";

const SMALL =
  'import { MsgPack, t } from "#/index.js"; console.log(MsgPack.serialize({ a: 1 }, t.object({ a: t.int32 })));';
const WHOLE = 'export * from "#/index.js";';

const APPS = [
  { name: "MsgPack and t.object", budget: 37000, source: SMALL },
  { name: "the whole core", budget: 50000, source: WHOLE },
  { name: "Vector3 alone", budget: 200, source: 'export { Vector3 } from "#/index.js";' },
  // Shown beside the budgets, because most games will ship these.
  { name: "MsgPack and t.object, with twinpack/fast/msgpack", source: `import "#/fast/msgpack.js"; ${SMALL}` },
  { name: "the whole core, with twinpack/fast", source: `import "#/fast/index.js"; ${WHOLE}` },
];

let overBudget = 0;
mkdirSync(".tmp", { recursive: true });
for (const { name, budget, source } of APPS) {
  writeFileSync(".tmp/size-app.js", source.replaceAll("#", "../dist/esm"));
  // What `sideEffects` in package.json tells a bundler.
  const bundle = await rollup({
    input: ".tmp/size-app.js",
    treeshake: { moduleSideEffects: (id) => /esm[\\/]fast[\\/]/.test(id) },
    plugins: [terser()],
  });
  const { output } = await bundle.generate({ format: "es" });
  const size = gzipSync(output[0].code, { level: 9 }).length;
  const withVite = await build({
    configFile: false,
    logLevel: "silent",
    build: { write: false, rollupOptions: { input: ".tmp/size-app.js", preserveEntrySignatures: "strict" } },
  });
  const sizeWithVite = gzipSync(withVite.output[0].code, { level: 9 }).length;
  console.log(`${name}: ${size} bytes (${budget ? `budget ${budget}` : "no budget"}); with Vite ${sizeWithVite}`);
  if (size > budget) overBudget++;
}
console.log(`${APPS.filter(({ budget }) => budget).length - overBudget} passed, ${overBudget} failed`);
if (overBudget) process.exitCode = 1;
