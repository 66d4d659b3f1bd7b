import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";

const FORMATS = ["json", "msgpack", "plain"];
const LIBRARY = ["core", "values", "contracts", "types", ...FORMATS, "compile", "api"];

/** The folders of src that each one may import. */
const LAYERS = {
  core: [],
  values: ["core"],
  contracts: ["core"],
  types: ["core", "values", "contracts"],
  json: ["core", "values"],
  msgpack: ["core", "values"],
  plain: ["core", "values"],
  compile: ["core", "values", "contracts", "types", ...FORMATS],
  api: LIBRARY.filter((folder) => folder !== "compile"),
  fast: LIBRARY,
  save: LIBRARY,
  net: LIBRARY,
  engines: LIBRARY,
  msgpackr: LIBRARY,
  compiled: [...LIBRARY, "fast"],
  dotnet: LIBRARY,
  schema: LIBRARY,
  adapters: [...LIBRARY, "net"],
  node: [...LIBRARY, "save"],
  tools: [...LIBRARY, "save", "net", "compiled", "schema"],
  cli: [...LIBRARY, "fast", "save", "node", "tools"],
};

/** The packages that a folder may import, as a regular expression. */
const PACKAGES = {
  save: "fflate$",
  dotnet: "lz4js$",
  msgpackr: "msgpackr$",
  node: "node:",
  tools: "node:|esbuild$",
  cli: "node:",
};

const layerRules = Object.entries(LAYERS).map(([layer, below]) => {
  const siblings = ["\\./", "\\.\\./([\\w-]+\\.js|generators/|hand-written/|host-json/)"];
  const allowed = [siblings, below.map((folder) => `(\\.\\./)+${folder}/`), PACKAGES[layer] ?? []].flat();
  const pattern = { regex: `^(?!${allowed.join("|")})`, message: "Imports run one way; see docs/architecture.md." };
  return { files: [`src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] } };
});

export default tseslint.config(
  { ignores: ["dist", ".tmp"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**"],
    rules: {
      // Cocos' loose-mode Babel turns a spread into slower code, and breaks it for anything but an array.
      "prefer-spread": "off",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "no-restricted-syntax": [
        "error",
        { selector: "Literal[bigint]", message: "Old phones cannot parse a bigint literal." },
      ],
    },
  },
  {
    files: ["src/**"],
    ignores: ["src/node/**", "src/tools/**", "src/cli/**"],
    rules: {
      "no-restricted-globals": [
        "error",
        "Buffer",
        "process",
        "atob",
        "btoa",
        "crypto",
        "globalThis",
        "structuredClone",
      ],
    },
  },
  ...layerRules,
  {
    files: ["test/**"],
    rules: { "@typescript-eslint/no-explicit-any": "off", "@typescript-eslint/no-unused-expressions": "off" },
  },
);
