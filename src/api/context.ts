import { SerializationContext as CoreContext } from "../core/context.js";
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
  return options?.context ?? SerializationContext.default;
}
