import type { SerializationContext } from "../api/context.js";
import { fail } from "../core/errors.js";
import { Bounds, Color, Matrix4x4, Quaternion, Rect, Vector2, Vector3, Vector4 } from "../values/math.js";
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

interface BabylonMatrix {
  readonly m: ArrayLike<number>;
  markAsUpdated(): void;
}

interface BabylonBox {
  readonly minimum: Xyz;
  readonly maximum: Xyz;
  getWorldMatrix(): unknown;
  reConstruct(min: never, max: never, worldMatrix: never): void;
}

/** Babylon.js' namespace, or only the classes that a game imports. */
export interface BabylonClasses {
  /** The engine's `Vector2`. */
  Vector2?: EngineClass;
  /** The engine's `Vector3`. */
  Vector3?: EngineClass<Xyz>;
  /** The engine's `Vector4`. */
  Vector4?: EngineClass;
  /** The engine's `Quaternion`. */
  Quaternion?: EngineClass;
  /** The engine's `Color3`. */
  Color3?: EngineClass<Rgb>;
  /** The engine's `Color4`. */
  Color4?: EngineClass;
  /** The engine's `Matrix`. */
  Matrix?: EngineClass<BabylonMatrix>;
  /** Needs `Vector3` too. */
  BoundingBox?: EngineClass<BabylonBox>;
  /** The engine's `Viewport`. */
  Viewport?: EngineClass;
  /** Its `X`, `Y` and `Z` are shared vectors, which reading in place must not change. */
  Axis?: object;
}

/** `Vector3.ZeroReadOnly` and its like are not frozen. */
function constantsOf(type: object): never[] {
  const names = Object.getOwnPropertyNames(type).filter((name) => /^[A-Z]\w*ReadOnly$/.test(name));
  return names.map((name) => Reflect.get(type, name) as never);
}

/** Makes Babylon.js' math classes types, with the wire shape of twinpack's own. */
export function registerBabylon(engine: BabylonClasses, context?: SerializationContext): void {
  const axes = Object.values(engine.Axis ?? {}) as never[];
  const add = classAdder("babylon", engine, context, (type) => constantsOf(type).concat(axes));
  const vector = (value: Xyz): never =>
    setXyz(
      new (engine.Vector3 ?? fail("unsupported", "BoundingBox needs Vector3 to be registered with it"))(),
      value,
    ) as never;

  add("Vector2", { like: Vector2 });
  add("Vector3", { like: Vector3 });
  add("Vector4", { like: Vector4 });
  add("Quaternion", { like: Quaternion });
  add("Viewport", { like: Rect });
  add("Color4", { like: Color });
  add("Color3", RGB_ADAPTER);
  add<BabylonMatrix, Matrix4x4>("Matrix", {
    like: Matrix4x4,
    get: ({ m }) => matrixOf(m),
    set(target, matrix) {
      copyMatrix(matrix, target.m);
      target.markAsUpdated();
    },
  });
  add<BabylonBox, Bounds>("BoundingBox", {
    like: Bounds,
    create: () => new (engine.BoundingBox as EngineClass<BabylonBox>)(vector(new Vector3()), vector(new Vector3())),
    get: ({ minimum, maximum }) => boundsOf(minimum, maximum),
    set(target, bounds) {
      const [min, max] = cornersOf(bounds);
      target.reConstruct(vector(min), vector(max), target.getWorldMatrix() as never);
    },
  });
}
