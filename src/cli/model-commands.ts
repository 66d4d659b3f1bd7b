import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { utf8Bytes } from "../core/utf8.js";
import { undefinedIfMissing } from "../node/atomic-write.js";
import { compiledModule, generateModel, stalenessOf } from "../tools/compile.js";
import { loadModel } from "../tools/model.js";
import { writeOutput } from "./output.js";

async function writeText(path: string, text: string): Promise<void> {
  if (path !== "-") await mkdir(dirname(path), { recursive: true });
  await writeOutput(path, utf8Bytes(text));
}

/** `twinpack compile`. With `isCheck` it writes nothing, and fails if the file is out of date. */
export async function compileCommand(modelPath: string, output: string, isCheck: boolean): Promise<void> {
  const generated = generateModel(await loadModel(modelPath, output));
  if (!isCheck) return writeText(output, await compiledModule(generated, /\.c[jt]s$/.test(output)));
  const text = await readFile(output, "utf8").catch(undefinedIfMissing);
  const fault = text === undefined ? "it does not exist" : stalenessOf(text, generated);
  if (fault) throw new Error(`${output} is out of date: ${fault}; run twinpack compile again`);
}
