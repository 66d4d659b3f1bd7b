import { ObjectSerializer } from "../contracts/members-serializer.js";
import type { SerializationContext } from "../core/context.js";
import { mismatch } from "../core/errors.js";
import type { ObjectPlan } from "../core/shape.js";
import type { Class, Type, TypeDefinition } from "../core/type.js";
import { Bounds, Color, Color32, Matrix4x4, Quaternion, Rect, Vector2, Vector3, Vector4 } from "../values/math.js";
import { define } from "./define.js";
import { exactFloat, float32, uint8 } from "./scalars.js";

/** twinpack's own math classes, by the name that `t.any` gives them. */
export const MATH_CLASSES: Record<string, Class> = {
  Vector2,
  Vector3,
  Vector4,
  Quaternion,
  Color,
  Color32,
  Rect,
  Bounds,
  Matrix4x4,
};

/** The type of an object whose `fields` are all components, under their own names whatever `naming` says. */
export function mathObject(
  type: Class,
  fields: readonly string[],
  component: Type,
  isConstant?: (value: object) => boolean,
  otherTypes?: Readonly<Record<string, Type>>,
): Type {
  const members = fields.map((field) => ({ field, name: field, type: otherTypes?.[field] ?? component }));
  return define(
    "vector",
    (context) =>
      new ObjectSerializer(context, {
        class: type,
        identity: type,
        isMath: true,
        isConstant,
        members: () => members,
        sample: () => undefined,
      }),
  );
}

/** The names of the components of one of twinpack's math classes, in wire order. */
export function componentsOf(type: Class): string[] {
  return Object.keys(new (type as new () => object)());
}

function areXyzw(fields: readonly string[]): boolean {
  return /^x,y(,z(,w)?)?$/.test(fields.join());
}

/** Whether the plan is of a math class that has x, y and perhaps z and w, and nothing else. */
export function isXyzw(plan: ObjectPlan): boolean {
  return plan.isMath && areXyzw(plan.members.map(({ field }) => field));
}

/** The component type of a math class for which none is given. C# has only float32. */
export function defaultComponent({ options }: SerializationContext): Type<number> {
  return options.dialect === "gamedevware" ? float32 : exactFloat;
}

/** The type of one of twinpack's math classes. */
export function ownMathType(type: Class, component: Type<number>): Type {
  const part = type === Bounds ? ownMathType(Vector3, component) : type === Color32 ? uint8 : component;
  return mathObject(type, componentsOf(type), part);
}

/** A math class, twinpack's or a registered engine's, with components of another type, such as `t.float32`. */
export function vector<T>(type: Class<T>, component: Type<number>): TypeDefinition<T> {
  return define("vector", (context) => {
    const recipe = context.registry.mathRecipes.get(type);
    if (recipe) return recipe(component);
    if (Object.values(MATH_CLASSES).includes(type)) return ownMathType(type, component);
    // Any other class counts if it is plainly a vector: x, y and perhaps z and w are all that it has.
    const fields = typeof type === "function" ? componentsOf(type) : [];
    if (!areXyzw(fields)) mismatch("a math class (register its engine first)", type?.prototype, "unsupported");
    return mathObject(type, fields, component);
  });
}
