import { handWritten } from "./hand-written.js";
import { useManyTypes } from "./many-types.js";
import { makeRows, measureRow } from "./rows.js";

/** Measures the rows whose name matches `only`. It needs nothing of Node, so it runs in a browser too. */
export function runSuite({ level, only = "", extras = {} }) {
  useManyTypes();
  return makeRows({ level, extras: { handWritten, ...extras } }).flatMap(([name, makeRow]) => {
    const row = new RegExp(only).test(name) && makeRow();
    return row ? [measureRow(name, row)] : [];
  });
}
