import { type Accelerator, invalidateContexts } from "../core/context.js";

/** The fast paths in use. `twinpack/fast` brings them, so that a bundle without it has none of their code. */
export const fastPaths: { msgpack?: Accelerator; json?: Accelerator; wholeJson?: Accelerator } = {};

/** Puts fast paths to use, also for types that have been resolved and codecs that exist. */
export function installFastPaths(paths: typeof fastPaths): void {
  Object.assign(fastPaths, paths);
  invalidateContexts();
}
