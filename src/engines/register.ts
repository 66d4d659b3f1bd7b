import type { SerializationContext } from "../api/context.js";
import { type MathAdapter, registerMathClass } from "../api/math-classes.js";
import type { Class } from "../core/type.js";

/** Registers the engine's class of this name, if the game has passed it. */
export type AddClass<Name> = <T extends object, M>(name: Name, adapter: Omit<MathAdapter<T, M>, "name">) => void;

/** Makes the {@link AddClass} of one engine. `constantsOf` finds the shared instances that it does not freeze. */
export function classAdder<C extends object>(
  engineName: string,
  classes: C,
  context: SerializationContext | undefined,
  constantsOf?: (type: Class) => never[],
): AddClass<keyof C & string> {
  return (name, adapter) => {
    const type = classes[name] as Class<never> | undefined;
    if (type)
      registerMathClass(type, { ...adapter, name: `${engineName}.${name}`, constants: constantsOf?.(type) }, context);
  };
}
