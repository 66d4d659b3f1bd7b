/** A 2D vector. */
export class Vector2 {
  constructor(
    /** The x component. */
    public x: number = 0,
    /** The y component. */
    public y: number = 0,
  ) {}
}

/** A 3D vector. */
export class Vector3 {
  constructor(
    /** The x component. */
    public x: number = 0,
    /** The y component. */
    public y: number = 0,
    /** The z component. */
    public z: number = 0,
  ) {}
}

/** A 4D vector. */
export class Vector4 {
  constructor(
    /** The x component. */
    public x: number = 0,
    /** The y component. */
    public y: number = 0,
    /** The z component. */
    public z: number = 0,
    /** The w component. */
    public w: number = 0,
  ) {}
}

/** A rotation; by default, none. */
export class Quaternion {
  constructor(
    /** The x component. */
    public x: number = 0,
    /** The y component. */
    public y: number = 0,
    /** The z component. */
    public z: number = 0,
    /** The real part. */
    public w: number = 1,
  ) {}
}

/** A colour of floats, usually from 0 to 1; by default opaque black. */
export class Color {
  constructor(
    /** Red, from 0 to 1. */
    public r: number = 0,
    /** Green, from 0 to 1. */
    public g: number = 0,
    /** Blue, from 0 to 1. */
    public b: number = 0,
    /** Opacity, from 0 to 1. */
    public a: number = 1,
  ) {}
}

/** A colour of bytes; by default opaque black. */
export class Color32 {
  constructor(
    /** Red, from 0 to 255. */
    public r: number = 0,
    /** Green, from 0 to 255. */
    public g: number = 0,
    /** Blue, from 0 to 255. */
    public b: number = 0,
    /** Opacity, from 0 to 255. */
    public a: number = 255,
  ) {}
}

/** A rectangle. */
export class Rect {
  constructor(
    /** The lowest x. */
    public x: number = 0,
    /** The lowest y. */
    public y: number = 0,
    /** The size along x. */
    public width: number = 0,
    /** The size along y. */
    public height: number = 0,
  ) {}
}

/** An axis-aligned box. `extents` is half its size. */
export class Bounds {
  constructor(
    /** The middle of the box. */
    public center: Vector3 = new Vector3(),
    /** Half of its size. */
    public extents: Vector3 = new Vector3(),
  ) {}
}

/** A 4×4 matrix, by default the identity. `mRC` is row R, column C; the constructor takes it column by column. */
export class Matrix4x4 {
  constructor(
    /** Row 0, column 0. */
    public m00: number = 1,
    /** Row 1, column 0. */
    public m10: number = 0,
    /** Row 2, column 0. */
    public m20: number = 0,
    /** Row 3, column 0. */
    public m30: number = 0,
    /** Row 0, column 1. */
    public m01: number = 0,
    /** Row 1, column 1. */
    public m11: number = 1,
    /** Row 2, column 1. */
    public m21: number = 0,
    /** Row 3, column 1. */
    public m31: number = 0,
    /** Row 0, column 2. */
    public m02: number = 0,
    /** Row 1, column 2. */
    public m12: number = 0,
    /** Row 2, column 2. */
    public m22: number = 1,
    /** Row 3, column 2. */
    public m32: number = 0,
    /** Row 0, column 3. */
    public m03: number = 0,
    /** Row 1, column 3. */
    public m13: number = 0,
    /** Row 2, column 3. */
    public m23: number = 0,
    /** Row 3, column 3. */
    public m33: number = 1,
  ) {}
}
