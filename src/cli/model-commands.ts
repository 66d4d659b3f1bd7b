import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { escapeControls } from "../core/describe.js";
import { utf8Bytes } from "../core/utf8.js";
import { undefinedIfMissing } from "../node/atomic-write.js";
import { checkLocks } from "../tools/check.js";
import { compiledModule, generateModel, stalenessOf } from "../tools/compile.js";
import { toCSharp } from "../tools/csharp.js";
import { ModelError } from "../tools/errors.js";
import { lockOf, lockText } from "../tools/lock.js";
import { schemaOfModel } from "../tools/model-schema.js";
import { loadModel } from "../tools/model.js";
import { parseLock } from "../tools/parse-lock.js";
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

/** What `twinpack export` can write, and its further options. */
export interface ExportOptions {
  to: "lock" | "json-schema" | "csharp";
  library: "newtonsoft" | "gamedevware" | "messagepack";
  root: string | undefined;
}

/** `twinpack export`. */
export async function exportCommand(
  modelPath: string,
  output: string,
  { to, library, root }: ExportOptions,
): Promise<void> {
  const model = await loadModel(modelPath);
  const text =
    to === "csharp"
      ? toCSharp(model, library)
      : `${to === "lock" ? lockText(lockOf(model)) : JSON.stringify(schemaOfModel(model, root), null, 2)}\n`;
  await writeText(output, text);
}

/** `twinpack check`. Returns whether the lock's data still reads right, as far as can be told. */
export async function checkCommand(modelPath: string, lockPath: string): Promise<boolean> {
  const bytes = await readFile(lockPath).catch((error: Error) =>
    Promise.reject(new ModelError(`cannot read ${lockPath}: ${error.message}`)),
  );
  const findings = checkLocks(parseLock(bytes, lockPath), lockOf(await loadModel(modelPath)));
  const lines = findings.map(({ path, what, cure }) =>
    escapeControls(cure ? `${path}: ${what}. Cure: ${cure}.` : `unchecked: ${path}: ${what}.`),
  );
  await writeText("-", Array.from(new Set(lines), (line) => `${line}\n`).join(""));
  return !findings.some(({ cure }) => cure);
}
