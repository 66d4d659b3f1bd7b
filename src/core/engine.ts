declare const WebAssembly: unknown;

/** Whether the engine is known to have no JIT: WebAssembly goes with it. This only ever picks between equal ways. */
export const isInterpreted: boolean = typeof WebAssembly !== "object";

let isV8: boolean | undefined;

/** Whether this is V8 with its JIT. No other engine puts a heading on its stack traces. */
export function isOptimizingV8(): boolean {
  return !isInterpreted && (isV8 ??= !!new Error().stack?.startsWith("Error"));
}
