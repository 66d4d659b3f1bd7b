// Builds dist/: ES modules, CommonJS and the script-tag file, with declarations and source maps.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { rollup } from "rollup";
import configs from "../rollup.config.js";

const tsc = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");

for (const folder of ["dist", ".tmp/compiled"]) rmSync(folder, { recursive: true, force: true });
// Type errors are the business of `npm run typecheck`; an install should not wait for them.
const flags = ["--noCheck", "--outDir", ".tmp/compiled", "--declaration", "--declarationDir", "dist/esm"];
execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
for (const folder of ["cli", "tools"]) rmSync(`dist/esm/${folder}`, { recursive: true });

// The same declarations describe CommonJS where the nearest package.json says so.
cpSync("dist/esm", "dist/cjs", { recursive: true });
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');

for (const { output, ...input } of configs) await (await rollup(input)).write(output);
for (const bin of Object.values(JSON.parse(readFileSync("package.json", "utf8")).bin)) chmodSync(bin, 0o755);
