import terser from "@rollup/plugin-terser";
import { existsSync, readFileSync } from "node:fs";

// Rollup bundles what tsc has compiled; see scripts/build.js.
const COMPILED = ".tmp/compiled";

/** The file of each entry point, without its extension. The others are reached only through these. */
const ENTRIES = [
  "index",
  "full",
  "fast/index",
  "fast/json",
  "fast/msgpack",
  "node/index",
  "save/index",
  "net/index",
  "engines/babylon",
  "engines/cocos",
  "engines/three",
  "msgpackr/index",
  "compiled/index",
  "dotnet/index",
  "schema/index",
  "adapters/colyseus",
  "adapters/socket-io",
];

const compiledSourceMaps = {
  name: "compiled-source-maps",
  async load(id) {
    if (!existsSync(`${id}.map`)) return null;
    const read = (path) => this.fs.readFile(path, { encoding: "utf8" });
    return { code: (await read(id)).replace(/^\/\/# sourceMappingURL.*/m, ""), map: await read(`${id}.map`) };
  },
};

const common = {
  external: [/^node:/, ...Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies)],
  plugins: [compiledSourceMaps],
  // A package that is no dependency would be found in this checkout, and be missing in a user's project.
  onLog: (level, log, handle) => handle(log.code === "UNRESOLVED_IMPORT" ? "error" : level, log),
};
const inputs = (names) => Object.fromEntries(names.map((name) => [name, `${COMPILED}/${name}.js`]));

export default [
  {
    ...common,
    input: inputs([...ENTRIES, "cli/bin"]),
    // A file per module lets a bundler drop whole modules, and `t` stay a namespace that it can see through.
    output: { dir: "dist/esm", format: "es", sourcemap: true, preserveModules: true, preserveModulesRoot: COMPILED },
  },
  {
    ...common,
    input: inputs(ENTRIES),
    output: { dir: "dist/cjs", format: "cjs", sourcemap: true, chunkFileNames: "shared/[name].js" },
  },
  {
    plugins: [compiledSourceMaps, terser()],
    input: `${COMPILED}/full.js`,
    output: { file: "dist/twinpack.min.js", format: "iife", name: "twinpack", sourcemap: true },
  },
];
