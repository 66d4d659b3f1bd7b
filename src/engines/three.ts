import type { SerializationContext } from "../api/context.js";
import { literal } from "../types/enums.js";
import { Bounds, Matrix4x4, Quaternion, Vector2, Vector3, Vector4 } from "../values/math.js";
import { classAdder } from "./register.js";
import {
  boundsOf,
  copyMatrix,
  cornersOf,
  type EngineClass,
  matrixOf,
  type Rgb,
  RGB_ADAPTER,
  setXyz,
  type Xyz,
} from "./shapes.js";

interface ThreeMatrix {
  readonly elements: number[];
}

interface ThreeBox {
  readonly min: Xyz;
  readonly max: Xyz;
}

/** three.js' namespace, or only the classes that a game imports. */
export interface ThreeClasses {
  /** The engine's `Vector2`. */
  Vector2?: EngineClass;
  /** The engine's `Vector3`. */
  Vector3?: EngineClass;
  /** The engine's `Vector4`. */
  Vector4?: EngineClass;
  /** The engine's `Quaternion`. */
  Quaternion?: EngineClass;
  /** The engine's `Euler`. */
  Euler?: EngineClass;
  /** The engine's `Color`. */
  Color?: EngineClass<Rgb>;
  /** The engine's `Matrix4`. */
  Matrix4?: EngineClass<ThreeMatrix>;
  /** The engine's `Box3`. */
  Box3?: EngineClass<ThreeBox>;
}

/** Makes three.js' math classes types, with the wire shape of twinpack's own. */
export function registerThree(engine: ThreeClasses, context?: SerializationContext): void {
  const add = classAdder("three", engine, context);
  add("Vector2", { like: Vector2 });
  add("Vector3", { like: Vector3 });
  add("Vector4", { like: Vector4 });
  add("Quaternion", { like: Quaternion });
  add("Euler", {
    fields: ["x", "y", "z", "order"],
    types: { order: literal("XYZ", "YXZ", "ZXY", "ZYX", "YZX", "XZY") },
  });
  add("Color", RGB_ADAPTER);
  add<ThreeMatrix, Matrix4x4>("Matrix4", {
    like: Matrix4x4,
    get: ({ elements }) => matrixOf(elements),
    set: ({ elements }, matrix) => copyMatrix(matrix, elements),
  });
  add<ThreeBox, Bounds>("Box3", {
    like: Bounds,
    get: ({ min, max }) => boundsOf(min, max),
    set: ({ min, max }, bounds) => cornersOf(bounds).forEach((corner, i) => setXyz(i ? max : min, corner)),
  });
}
