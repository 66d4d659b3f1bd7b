// Loaded before the behaviour tests by compiled.slow.ts: first to record what they generate, then to run on that file alone.
import { existsSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { aheadOfTime } from "../../src/compile/generators/source.js";
import { keyOfSource } from "../../src/compiled/source-key.js";
import "../../src/fast/index.js";
import { compiledModule } from "../../src/tools/compile.js";

const file = process.env.COMPILED_FILE!;
const isRecording = !existsSync(file);
const generated = new Map();

if (isRecording) {
  aheadOfTime.find = (source, title) => {
    generated.set(keyOfSource(source), { source, title });
    return new Function(`return ${source}`)();
  };
} else {
  await import(pathToFileURL(file).href);
  const find = aheadOfTime.find!;
  aheadOfTime.find = (source, title) => find(source, title, true) ?? process.exit(3);
}

export async function mochaGlobalTeardown() {
  const text = await compiledModule(generated, false);
  if (isRecording) writeFileSync(file, text.replace("twinpack/compiled", pathToFileURL("src/compiled/index.ts").href));
}
