import { SerializationContext as CoreContext } from "../core/context.js";
import { fail, mismatch } from "../core/errors.js";
import type { ContextOptions, SerializationOptions } from "../core/options.js";
import { BUILT_INS } from "../types/built-ins.js";

/** A registry of serializers, with default options. Each context is isolated from every other. */
export type SerializationContext = CoreContext;

/** Makes contexts, and has the default one. */
export interface SerializationContextClass {
  new (options?: ContextOptions): SerializationContext;
  /** The context of every call that names none. */
  readonly default: SerializationContext;
}

/** A registry of serializers, with default options. Each context is isolated from every other. */
export const SerializationContext: SerializationContextClass = /* @__PURE__ */ (() => {
  class SerializationContext extends CoreContext {
    static readonly default: CoreContext = new SerializationContext();

    constructor(options?: ContextOptions) {
      super(BUILT_INS, options);
    }
  }
  return SerializationContext;
})();

/** The context that a call's options start from. */
export function baseContext(options?: SerializationOptions): SerializationContext {
  const context = options?.context ?? SerializationContext.default;
  if (options instanceof CoreContext) fail("unsupported", "A context is passed as { context }");
  return context instanceof CoreContext ? context : mismatch("context: a SerializationContext", context, "unsupported");
}
