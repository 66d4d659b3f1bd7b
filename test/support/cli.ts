import { spawnSync } from "node:child_process";

/** Runs the built command. */
export function twinpack(args, input: string | Uint8Array = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["dist/esm/cli/bin.js", ...args], { input });
  return { status, stdout, stderr: stderr.toString() };
}
