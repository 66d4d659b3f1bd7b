import { mkdir, readFile } from "node:fs/promises";
import { dirname } from "node:path";
import { plainContext } from "../api/plain.js";
import { escapeControls } from "../core/describe.js";
import { reachableFrom } from "../core/reachable.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { utf8Bytes } from "../core/utf8.js";
import { undefinedIfMissing } from "../node/atomic-write.js";
import { SchemaBuilder, schemaDocument } from "../schema/json-schema.js";
import type { JsonSchema } from "../schema/leaf-schemas.js";
import { checkLocks, parseLock } from "../tools/check.js";
import { compiledModule, generateModel, stalenessOf } from "../tools/compile.js";
import { toCSharp } from "../tools/csharp.js";
import { ModelError } from "../tools/errors.js";
import { lockOf, lockText } from "../tools/lock.js";
import { loadModel, type Model, type Root } from "../tools/model.js";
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

/** A file may be of any export that is not a part of another. Each export is a definition too. */
function schemaOfModel({ roots }: Model, only: string | undefined): JsonSchema {
  const builder = new SchemaBuilder();
  const chosen = roots.filter(({ name }) => name === (only ?? name));
  if (!chosen.length) throw new ModelError(`the model exports no type named ${only}`);
  const schemas = chosen.map(({ type, options }) => builder.root(type, options));
  const { definitions } = builder;
  // An object's members are open, so the schema of a part would accept nearly any file.
  const isPart = (root: Root): boolean => chosen.some((other) => holds(other, root) && !holds(root, other));
  const outermost = schemas.filter(
    (_, i) => !isPart(chosen[i]) && chosen.findIndex(({ type }) => type === chosen[i].type) === i,
  );
  chosen.forEach(({ name, messageId }, i) => (definitions[name + (messageId ?? "")] ??= schemas[i]));
  return schemaDocument(outermost.length > 1 ? { anyOf: outermost } : outermost[0], definitions);
}

/** Whether one export's values hold the other's. */
function holds(outer: Root, inner: Root): boolean {
  const context = plainContext(outer.options);
  const target = context.serializerFor(inner.type);
  const identityOf = ({ shape }: TypeSerializer): unknown => (shape?.kind === "object" ? shape.plan.identity : shape);
  return Array.from(reachableFrom([context.serializerFor(outer.type)])).some(
    (part) => identityOf(part) === identityOf(target),
  );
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
