import { createRequire } from "node:module";
import ts from "typescript";
import * as twinpack from "../../src/index.js";

const require = createRequire(import.meta.url);

/** Runs CommonJS source in which "twinpack" is the source under test, and returns its exports. */
export function runCommonJs(code, modules = {}) {
  const module: any = { exports: {} };
  new Function("module", "exports", "require", code)(
    module,
    module.exports,
    (name) => modules[name] ?? (name === "twinpack" ? twinpack : require(name)),
  );
  return module.exports;
}

export function transpile(source, options = {}) {
  return ts.transpileModule(source, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, ...options },
  }).outputText;
}

/** The type errors of some files, checked strictly against the built declarations. */
export function typeErrors(files, options = {}) {
  const program = ts.createProgram(files, {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: ["node"],
    ...options,
  });
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const line = file ? file.getLineAndCharacterOfPosition(start!).line + 1 : 0;
    return `${file?.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}
