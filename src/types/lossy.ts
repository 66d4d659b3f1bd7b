import { fail, mismatch, outOfRange } from "../core/errors.js";
import { isObject, isReusable } from "../core/properties.js";
import type { Class, TypeDefinition } from "../core/type.js";
import { Quaternion } from "../values/math.js";
import { defineLeaf } from "./define.js";
import { checkNumber, readInteger, uint32 } from "./scalars.js";
import { convert } from "./wrappers.js";

/** What a lossy type does with a value that it cannot hold. */
export interface LossyOptions {
  /** Write the nearest value that fits, in place of an `out-of-range` error. */
  clamp?: boolean;
}

/**
 * A number from `min` to `max`, written as an integer of 1 to 32 `bits`. It reads back within half a step:
 * `(max - min) / (2^bits - 1) / 2`. Both ends are exact.
 */
export function quantized(min: number, max: number, bits: number, options?: LossyOptions): TypeDefinition<number> {
  const range = max - min;
  if (!(range > 0 && range < Infinity && bits >= 1 && bits <= 32 && bits % 1 === 0))
    fail("unsupported", "t.quantized needs min < max, and 1 to 32 bits");
  const lastStep = Math.pow(2, bits) - 1;
  const expected = `a number from ${min} to ${max}`;
  const toStep = (unchecked: unknown): number => {
    const value = checkNumber(unchecked);
    if (value >= min && value <= max) return Math.round(((value - min) / range) * lastStep);
    return options?.clamp && value === value ? (value < min ? 0 : lastStep) : outOfRange(expected, value);
  };
  const fromStep = (step: number): number => (step === lastStep ? max : min + (step / lastStep) * range);
  return defineLeaf<number>(
    "quantized",
    {
      serialize: (writer, value) => writer.writeInteger(toStep(value)),
      deserialize: (reader) => fromStep(readInteger(reader, "a quantized number", 0, lastStep)),
    },
    { kind: "quantized", min, max, bits, toStep, fromStep },
  );
}

/** A quaternion of any engine. */
export interface QuaternionLike {
  x: number;
  y: number;
  z: number;
  w: number;
}

/** Ten bits hold -511 to 511 steps, so that zero is exact. No component but the largest exceeds √½. */
const HALF_STEPS = 511;
const STEP = Math.SQRT1_2 / HALF_STEPS;

// Scratch space, so that a rotation allocates nothing.
const given = /* @__PURE__ */ new Float64Array(4);
const decoded = /* @__PURE__ */ new Float64Array(4);

/** Fills `decoded`. The top two bits say which component was left out. */
function unpackRotation(packed: number): void {
  const omitted = packed >>> 30;
  let squares = 0;
  for (let i = 0, shift = 20; i < 4; i++) {
    if (i === omitted) continue;
    decoded[i] = (((packed >>> shift) & 1023) - HALF_STEPS) * STEP;
    squares += decoded[i] * decoded[i];
    shift -= 10;
  }
  if (squares > 0.8) outOfRange("a packed rotation", packed);
  decoded[omitted] = Math.sqrt(1 - squares);
}

function packRotation(value: unknown, clamp: boolean | undefined): number {
  if (!isObject(value)) mismatch("a quaternion", value);
  const { x, y, z, w } = value as QuaternionLike;
  const length = Math.sqrt(checkNumber(x) * x + checkNumber(y) * y + checkNumber(z) * z + checkNumber(w) * w);
  if (!(clamp ? length > 0 && length < Infinity : Math.abs(length - 1) <= 0.01))
    outOfRange("a quaternion of length 1", length);
  given[0] = x / length;
  given[1] = y / length;
  given[2] = z / length;
  given[3] = w / length;
  const largest = Math.max(Math.abs(x), Math.abs(y), Math.abs(z), Math.abs(w)) / length;
  // Rounding can change which of two close components is the larger. Trying each makes sure that a rotation that
  // was read is written as the same bits again, so that a relayed state does not drift.
  let best = 0;
  for (let omitted = 0, bestError = Infinity; omitted < 4; omitted++) {
    if (Math.abs(given[omitted]) < largest - 4 * STEP) continue;
    const sign = Math.sign(given[omitted]);
    let packed = omitted;
    for (let i = 0; i < 4; i++) {
      if (i !== omitted)
        packed =
          packed * 1024 +
          HALF_STEPS +
          Math.max(-HALF_STEPS, Math.min(HALF_STEPS, Math.round((sign * given[i]) / STEP)));
    }
    unpackRotation(packed);
    let error = 0;
    for (let i = 0; i < 4; i++) error += Math.pow(decoded[i] - sign * given[i], 2);
    if (error < bestError) {
      best = packed;
      bestError = error;
    }
  }
  return best;
}

/**
 * A unit quaternion of any class with `x`, `y`, `z` and `w`, as its three smallest components in 32 bits. It reads
 * back within 0.28°, perhaps negated, which is the same rotation. With `clamp`, any length but zero is normalized.
 */
export function rotation<T extends QuaternionLike = Quaternion>(
  type?: Class<T>,
  options?: LossyOptions,
): TypeDefinition<T> {
  const Rotation = (type ?? Quaternion) as new () => T;
  const assign = (target: T, packed: number): T => {
    unpackRotation(packed);
    target.x = decoded[0];
    target.y = decoded[1];
    target.z = decoded[2];
    target.w = decoded[3];
    return target;
  };
  return convert(
    uint32,
    {
      toWire: (value: T) => packRotation(value, options?.clamp),
      fromWire: (packed) => assign(new Rotation(), packed),
      inPlace: { accepts: (target) => target instanceof Rotation && isReusable(target), assign },
    },
    "rotation",
  );
}
