import type { Fields } from "../core/properties.js";
import { pad } from "../values/date-text.js";

// A Cocos project imports `cc`, which exists only inside the engine. A model needs little of it.

type Construct = new (...parts: number[]) => object;

/** A math class with these fields, and their defaults. */
function mathClass(name: string, defaults: Record<string, number>): Construct {
  const type = class {
    constructor(...parts: number[]) {
      Object.keys(defaults).forEach(
        (field, i) => ((this as Fields)[field] = typeof parts[i] === "number" ? parts[i] : defaults[field]),
      );
    }
    clone(): object {
      return Object.assign(new type(), this);
    }
  };
  // A constant such as `Vec3.ZERO` or `Color.WHITE` matters only for its class.
  const constants = new Proxy(Function.prototype, {
    get: (base, key) =>
      typeof key === "string" && /^[A-Z_]+$/.test(key) ? Object.freeze(new type()) : Reflect.get(base, key),
  });
  return Object.defineProperty(Object.setPrototypeOf(type, constants), "name", { value: name });
}

/** Stands for any other class, function or namespace. */
function anything(): unknown {
  const members = new Map<PropertyKey, unknown>();
  return new Proxy(function () {}, {
    get(target, key, receiver) {
      if (key in target || typeof key === "symbol" || /^(then|fromWire)$/.test(key))
        return Reflect.get(target, key, receiver);
      if (!members.has(key)) members.set(key, anything());
      return members.get(key);
    },
    // `Enum(E)` gives `E` back.
    apply: (_target, _this, [first]) => first ?? anything(),
  });
}

/** A decorator that does nothing, with or without parentheses. `@ccclass("Name")` and `@type(Class)` are calls. */
function decoratorNamed(name: string): (...args: unknown[]) => unknown {
  const takesClass = /^(type|property|requireComponent)$/.test(name);
  return (...args) => (args.length > 1 || (typeof args[0] === "function" && !takesClass) ? undefined : () => undefined);
}

/** What a model gets for `import … from "cc"`. */
export function cocosStandIn(): object {
  const zeros = (fields: string): Record<string, number> =>
    Object.fromEntries(fields.split(" ").map((field) => [field, 0]));
  const Vec3 = mathClass("Vec3", zeros("x y z"));
  const math = {
    Vec2: mathClass("Vec2", zeros("x y")),
    Vec3,
    Vec4: mathClass("Vec4", zeros("x y z w")),
    Quat: mathClass("Quat", { ...zeros("x y z"), w: 1 }),
    Color: mathClass("Color", { ...zeros("r g b"), a: 255 }),
    Rect: mathClass("Rect", zeros("x y width height")),
    Size: mathClass("Size", zeros("width height")),
    Mat4: mathClass("Mat4", Object.fromEntries(Array.from({ length: 16 }, (_, i) => [`m${pad(i, 2)}`, i % 5 ? 0 : 1]))),
  };
  class AABB {
    center = new Vec3();
    halfExtents = new Vec3();
  }
  const makers = {
    v2: math.Vec2,
    v3: Vec3,
    v4: math.Vec4,
    quat: math.Quat,
    color: math.Color,
    rect: math.Rect,
    size: math.Size,
    mat4: math.Mat4,
  };
  const known: Fields = {
    ...math,
    ...Object.fromEntries(
      Object.entries(makers).map(([name, type]) => [name, (...parts: number[]) => new type(...parts)]),
    ),
    geometry: Object.assign(anything() as object, { AABB }),
    _decorator: new Proxy({}, { get: (_, name) => decoratorNamed(String(name)) }),
  };
  known.math = Object.assign(anything() as object, known);
  // A bundler copies a module's own properties and keeps its prototype, so the prototype answers for all other names.
  return Object.defineProperties(Object.create(anything() as object), Object.getOwnPropertyDescriptors(known));
}
