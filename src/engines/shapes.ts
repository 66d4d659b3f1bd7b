import { Bounds, Color, Matrix4x4, Vector3 } from "../values/math.js";

/** An engine's class, as far as an adapter needs to know it. */
export type EngineClass<T = object> = new (...parameters: never[]) => T;

/** Anything with these three. */
export interface Xyz {
  x: number;
  y: number;
  z: number;
}

/** A matrix from sixteen numbers, column by column, which is also the order of its fields. */
export function matrixOf(elements: ArrayLike<number>): Matrix4x4 {
  return new Matrix4x4(...(Array.from(elements) as []));
}

/** Copies a matrix into sixteen numbers, column by column. */
export function copyMatrix(matrix: Matrix4x4, elements: { [index: number]: number }): void {
  Object.values(matrix).forEach((element, i) => (elements[i] = element));
}

/** Sets the three components, through accessors if there are any. */
export function setXyz<T extends Xyz>(target: T, { x, y, z }: Xyz): T {
  target.x = x;
  target.y = y;
  target.z = z;
  return target;
}

function combine(a: Xyz, b: Xyz, operation: (a: number, b: number) => number): Vector3 {
  return new Vector3(operation(a.x, b.x), operation(a.y, b.y), operation(a.z, b.z));
}

/** The box between two corners. An empty or endless one has infinite corners, and its centre is taken as zero. */
export function boundsOf(min: Xyz, max: Xyz): Bounds {
  return new Bounds(
    combine(min, max, (low, high) => (low === -high ? 0 : (low + high) / 2)),
    combine(min, max, (low, high) => (high - low) / 2),
  );
}

/** The lowest and the highest corner of a box. */
export function cornersOf({ center, extents }: Bounds): [min: Vector3, max: Vector3] {
  return [
    combine(center, extents, (middle, half) => middle - half),
    combine(center, extents, (middle, half) => middle + half),
  ];
}

/** Anything with these three. */
export interface Rgb {
  r: number;
  g: number;
  b: number;
}

/** For a colour with no alpha: it is written as opaque, and an alpha that is read is not kept. */
export const RGB_ADAPTER: { like: typeof Color; get(value: Rgb): Color; set(target: Rgb, value: Color): void } = {
  like: Color,
  get: ({ r, g, b }) => new Color(r, g, b, 1),
  set: (target, { r, g, b }) => void Object.assign(target, { r, g, b }),
};
