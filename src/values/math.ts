/** A 2D vector. */
export class Vector2 {
  constructor(
    public x: number = 0,
    public y: number = 0,
  ) {}
}

/** A 3D vector. */
export class Vector3 {
  constructor(
    public x: number = 0,
    public y: number = 0,
    public z: number = 0,
  ) {}
}

/** A 4D vector. */
export class Vector4 {
  constructor(
    public x: number = 0,
    public y: number = 0,
    public z: number = 0,
    public w: number = 0,
  ) {}
}

/** A rotation; by default, none. */
export class Quaternion {
  constructor(
    public x: number = 0,
    public y: number = 0,
    public z: number = 0,
    public w: number = 1,
  ) {}
}

/** A colour of floats, usually from 0 to 1; by default opaque black. */
export class Color {
  constructor(
    public r: number = 0,
    public g: number = 0,
    public b: number = 0,
    public a: number = 1,
  ) {}
}

/** A colour of bytes; by default opaque black. */
export class Color32 {
  constructor(
    public r: number = 0,
    public g: number = 0,
    public b: number = 0,
    public a: number = 255,
  ) {}
}

/** A rectangle. */
export class Rect {
  constructor(
    public x: number = 0,
    public y: number = 0,
    public width: number = 0,
    public height: number = 0,
  ) {}
}

/** An axis-aligned box. `extents` is half its size. */
export class Bounds {
  constructor(
    public center: Vector3 = new Vector3(),
    public extents: Vector3 = new Vector3(),
  ) {}
}

/** A 4×4 matrix, by default the identity. `mRC` is row R, column C; the constructor takes it column by column. */
export class Matrix4x4 {
  // prettier-ignore
  constructor(
    public m00: number = 1, public m10: number = 0, public m20: number = 0, public m30: number = 0,
    public m01: number = 0, public m11: number = 1, public m21: number = 0, public m31: number = 0,
    public m02: number = 0, public m12: number = 0, public m22: number = 1, public m32: number = 0,
    public m03: number = 0, public m13: number = 0, public m23: number = 0, public m33: number = 1,
  ) {}
}
