import { spawnSync } from "node:child_process";

/** Runs tests in a Mocha of their own, with `setup` loaded in place of the fast paths. */
export function mochaAfter(setup, args, env = {}) {
  const node = ["import=tsx", "no-experimental-require-module"].flatMap((option) => ["--node-option", option]);
  const flags = ["--no-config", ...node, "--timeout", "60000", "--reporter", "dot", "--require", setup];
  return spawnSync("npx", ["mocha", ...flags, ...args], { encoding: "utf8", env: { ...process.env, ...env } });
}
