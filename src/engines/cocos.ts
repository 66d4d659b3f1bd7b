import type { SerializationContext } from "../api/context.js";
import { Bounds, Color, Matrix4x4, Quaternion, Rect, Vector2, Vector3, Vector4 } from "../values/math.js";
import { classAdder } from "./register.js";
import { type EngineClass, matrixOf, type Rgb, setXyz, type Xyz } from "./shapes.js";

interface CocosColor extends Rgb {
  a: number;
}

interface CocosBox {
  readonly center: Xyz;
  readonly halfExtents: Xyz;
}

/** The `cc` module, or only the classes that a game imports. */
export interface CocosClasses {
  /** The engine's `Vec2`. */
  Vec2?: EngineClass;
  /** The engine's `Vec3`. */
  Vec3?: EngineClass;
  /** The engine's `Vec4`. */
  Vec4?: EngineClass;
  /** The engine's `Quat`. */
  Quat?: EngineClass;
  /** The engine's `Color`. */
  Color?: EngineClass<CocosColor>;
  /** The engine's `Mat4`. */
  Mat4?: EngineClass;
  /** The engine's `Rect`. */
  Rect?: EngineClass;
  /** The engine's `Size`. */
  Size?: EngineClass;
  /** The namespace of `AABB`. */
  geometry?: { AABB?: EngineClass<CocosBox> };
}

/** Cocos numbers a matrix's fields straight through, column by column: its `m12` is the wire's `m03`. */
const MATRIX_FIELDS = /* @__PURE__ */ Array.from({ length: 16 }, (_, i) => `m${i < 10 ? 0 : ""}${i}`);

function toByte(channel: number): number {
  return Math.round(Math.min(1, Math.max(0, channel)) * 255);
}

/** Makes Cocos Creator's math classes types, with the wire shape of twinpack's own. */
export function registerCocos(engine: CocosClasses, context?: SerializationContext): void {
  const AABB = engine.geometry?.AABB;
  const add = classAdder("cocos", { ...engine, AABB }, context);
  const construct = <T>(type: EngineClass<T> | undefined, numbers: number[]): T =>
    new (type as new (...parts: number[]) => T)(...numbers);

  add("Vec2", { like: Vector2 });
  add("Vec3", { like: Vector3 });
  add("Vec4", { like: Vector4 });
  add("Quat", { like: Quaternion });
  add("Rect", { like: Rect });
  add("Size", { fields: ["width", "height"] });
  add<CocosColor, Color>("Color", {
    like: Color,
    create: () => construct(engine.Color, [0, 0, 0, 255]),
    get: ({ r, g, b, a }) => new Color(r / 255, g / 255, b / 255, a / 255),
    set: (target, { r, g, b, a }) =>
      void Object.assign(target, { r: toByte(r), g: toByte(g), b: toByte(b), a: toByte(a) }),
  });
  add<Record<string, number>, Matrix4x4>("Mat4", {
    like: Matrix4x4,
    get: (matrix) => matrixOf(MATRIX_FIELDS.map((field) => matrix[field])),
    set: (target, matrix) => Object.values(matrix).forEach((element, i) => (target[MATRIX_FIELDS[i]] = element)),
  });
  add<CocosBox, Bounds>("AABB", {
    like: Bounds,
    create: () => construct(AABB, [0, 0, 0, 0, 0, 0]),
    get: ({ center, halfExtents }) => new Bounds(center, halfExtents),
    set(target, { center, extents }) {
      setXyz(target.center, center);
      setXyz(target.halfExtents, extents);
    },
  });
}
