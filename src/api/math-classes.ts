import { mismatch } from "../core/errors.js";
import { isReusable } from "../core/properties.js";
import type { Class, Type } from "../core/type.js";
import { componentsOf, MATH_CLASSES, mathObject, ownMathType } from "../types/vectors.js";
import { convert } from "../types/wrappers.js";
import { SerializationContext } from "./context.js";

/** How an engine's math class `T` stands for `M`, one of twinpack's own. */
export interface MathAdapter<T, M> {
  /** Tells the class from other engines' in the `_type` that `t.any` writes, such as `"babylon.Color3"`. */
  name: string;
  /** The twinpack class whose wire shape it gets. Without `get` and `set`, the properties have the same names. */
  like?: Class<M>;
  /** In place of `like`, for a class that twinpack has no match for: its components. */
  fields?: readonly string[];
  /** The types of those `fields` that are not numbers. */
  types?: Readonly<Record<string, Type>>;
  /** The value as the twinpack class. */
  get?(value: T): M;
  /** Changes `target` to the value. */
  set?(target: T, value: M): void;
  /** With `get` and `set`: makes an instance, if the constructor needs arguments. */
  create?(): T;
  /** Shared instances that are not frozen, and that reading in place must replace rather than change. */
  constants?: readonly T[];
}

/** Makes an engine's math class a type, with the wire shape of one of twinpack's own. */
export function registerMathClass<T extends object, M>(
  type: Class<T>,
  adapter: MathAdapter<T, M>,
  context: SerializationContext = SerializationContext.default,
): void {
  const { like, get, set, create = () => new (type as unknown as new () => T)() } = adapter;
  const ownName = Object.keys(MATH_CLASSES).find((name) => MATH_CLASSES[name] === like);
  const fields =
    like && ownName
      ? componentsOf(like)
      : (adapter.fields ?? mismatch("one of twinpack's math classes as `like`", like));
  const constants = new Set<unknown>(adapter.constants);
  const isConstant = constants.size ? (value: unknown): boolean => constants.has(value) : undefined;

  const recipe = (component: Type<number>): Type => {
    if (!like || !get || !set) return mathObject(type, fields, component, isConstant, adapter.types);
    return convert(ownMathType(like, component) as Type<M>, {
      toWire: (value: T) => (value instanceof type ? get(value) : mismatch(adapter.name, value)),
      fromWire(value) {
        const made = create();
        set(made, value);
        return made;
      },
      inPlace: {
        accepts: (target) => target instanceof type && isReusable(target) && !constants.has(target),
        assign: set,
      },
    });
  };
  context.registry.mathRecipes.set(type, recipe);
  context.registry.names.set(`$${ownName ?? fields.join("-")}:${adapter.name}`, type);
  context.changed();
}
