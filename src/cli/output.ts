import { statSync, writeFileSync } from "node:fs";
import { writeAtomically } from "../node/atomic-write.js";

/** Writes a file whole or not at all; `-` is standard output. */
export async function writeOutput(path: string, bytes: Uint8Array): Promise<void> {
  if (path === "-") await new Promise((done) => process.stdout.write(bytes, done));
  // A pipe or a device cannot be replaced by a rename.
  else if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(path, bytes);
  else await writeAtomically(path, bytes);
}
