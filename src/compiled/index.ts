import { aheadOfTime, type Factory } from "../compile/generators/source.js";
import { invalidateContexts } from "../core/context.js";
// Compiled code is looked up by the fast paths.
import "../fast/index.js";
import { keyOfSource } from "./source-key.js";

const factories = /* @__PURE__ */ new Map<string, Factory>();
let hasWarned = false;

function find(source: string, title: string, isExpected: boolean): Factory | undefined {
  const factory = factories.get(keyOfSource(source));
  if (!factory && isExpected && !hasWarned && typeof console === "object") {
    hasWarned = true;
    console.warn(
      `twinpack: The compiled file is out of date: it has no code to ${title}. Export that type from the model, with any context that has other options, and run twinpack compile again`,
    );
  }
  return factory;
}

/** Takes the code that `twinpack compile` has written. Only that file calls it. */
export function registerCompiled(code: Readonly<Record<string, (...constants: never[]) => unknown>>): void {
  for (const key of Object.keys(code)) factories.set(key, code[key] as Factory);
  aheadOfTime.find = find;
  invalidateContexts();
}
