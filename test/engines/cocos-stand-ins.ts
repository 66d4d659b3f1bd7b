// Stand-ins for Cocos Creator's math classes, which cannot run outside the engine. engines.test.ts checks them against
// @cocos/creator-types.
import type * as cc from "cc";

export class Vec2 implements Pick<cc.Vec2, "x" | "y"> {
  constructor(
    public x = 0,
    public y = 0,
  ) {}
}

export class Vec3 implements Pick<cc.Vec3, "x" | "y" | "z"> {
  static readonly ZERO = Object.freeze(new Vec3());
  constructor(
    public x = 0,
    public y = 0,
    public z = 0,
  ) {}
}

/** On native platforms, a node's vectors are subclasses whose accessors reach into the engine. */
export class NativeVec3 extends Vec3 {
  constructor(memory: number[]) {
    super();
    ["x", "y", "z"].forEach((axis, i) =>
      Object.defineProperty(this, axis, {
        enumerable: false,
        get: () => memory[i],
        set: (value) => (memory[i] = value),
      }),
    );
  }
}

export class Vec4 implements Pick<cc.Vec4, "x" | "y" | "z" | "w"> {
  constructor(
    public x = 0,
    public y = 0,
    public z = 0,
    public w = 0,
  ) {}
}

export class Quat implements Pick<cc.Quat, "x" | "y" | "z" | "w"> {
  constructor(
    public x = 0,
    public y = 0,
    public z = 0,
    public w = 1,
  ) {}
}

export class Rect implements Pick<cc.Rect, "x" | "y" | "width" | "height"> {
  constructor(
    public x = 0,
    public y = 0,
    public width = 0,
    public height = 0,
  ) {}
}

export class Size implements Pick<cc.Size, "width" | "height"> {
  constructor(
    public width = 0,
    public height = 0,
  ) {}
}

/** Its bytes are behind accessors, so freezing does not protect them. */
export class Color implements Pick<cc.Color, "r" | "g" | "b" | "a"> {
  static readonly WHITE = Object.freeze(new Color(255, 255, 255, 255));
  private readonly data: Uint8ClampedArray;
  constructor(r = 0, g = 0, b = 0, a = 255) {
    this.data = Uint8ClampedArray.of(r, g, b, a);
  }
  get r() {
    return this.data[0];
  }
  set r(value) {
    this.data[0] = value;
  }
  get g() {
    return this.data[1];
  }
  set g(value) {
    this.data[1] = value;
  }
  get b() {
    return this.data[2];
  }
  set b(value) {
    this.data[2] = value;
  }
  get a() {
    return this.data[3];
  }
  set a(value) {
    this.data[3] = value;
  }
}

export class Mat4 implements Pick<cc.Mat4, Extract<keyof cc.Mat4, `m${number}`>> {
  m00 = 1;
  m01 = 0;
  m02 = 0;
  m03 = 0;
  m04 = 0;
  m05 = 1;
  m06 = 0;
  m07 = 0;
  m08 = 0;
  m09 = 0;
  m10 = 1;
  m11 = 0;
  m12 = 0;
  m13 = 0;
  m14 = 0;
  m15 = 1;
}

class AABB implements Record<keyof Pick<cc.geometry.AABB, "center" | "halfExtents">, Vec3> {
  center: Vec3;
  halfExtents: Vec3;
  protected readonly _type = 8;
  constructor(
    ...[x = 0, y = 0, z = 0, width = 1, height = 1, length = 1]: ConstructorParameters<typeof cc.geometry.AABB>
  ) {
    this.center = new Vec3(x, y, z);
    this.halfExtents = new Vec3(width, height, length);
  }
}

export const geometry = { AABB };

/**
 * The setters of `Node.position`, `UIRenderer.color` and `UITransform.contentSize`: each copies the value, and does
 * nothing if that equals the one it holds. `shown` is what the engine would draw.
 */
export class Node {
  readonly shown: Record<string, number[]> = {};
  private readonly held = { position: new Vec3(), color: new Color(), contentSize: new Size() };
  get position() {
    return this.held.position;
  }
  set position(value: Vec3) {
    this.take("position", value, ["x", "y", "z"]);
  }
  get color() {
    return this.held.color;
  }
  set color(value: Color) {
    this.take("color", value, ["r", "g", "b", "a"]);
  }
  get contentSize() {
    return this.held.contentSize;
  }
  set contentSize(value: Size) {
    this.take("contentSize", value, ["width", "height"]);
  }

  private take<K extends keyof Node["held"]>(name: K, value: Node["held"][K], parts: (keyof Node["held"][K])[]) {
    if (parts.every((part) => this.held[name][part] === value[part])) return;
    this.shown[name] = parts.map((part) => Number((this.held[name][part] = value[part])));
  }
}
