import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { useFolder } from "./folders.js";

/** Gives each test a project of its own in which twinpack is installed. */
export function useProject() {
  const path = useFolder();
  const write = (files) => {
    for (const [name, text] of Object.entries<string>(files)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), text);
    }
  };
  const node = (...args) => spawnSync(process.execPath, args, { cwd: path(), encoding: "utf8", timeout: 50000 });
  beforeEach(() => {
    write({ "package.json": '{ "type": "module" }' });
    mkdirSync(path("node_modules"));
    symlinkSync(resolve("."), path("node_modules/twinpack"));
  });
  return { path, write, node, twinpack: (...args) => node(resolve("dist/esm/cli/bin.js"), ...args) };
}
