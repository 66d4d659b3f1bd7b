// The members of `t`. It is a module namespace, so that bundlers drop the ones that a game does not use.
export { any } from "./any.js";
export { bytes } from "./binary.js";
export { check } from "./check.js";
export { oneOf } from "./one-of.js";
export { array, collection, set, tuple } from "./collections.js";
export { enumeration as enum, flags, literal } from "./enums.js";
export { keyedUnion } from "./keyed-union.js";
export { quantized, rotation } from "./lossy.js";
export { entry, map, record } from "./maps.js";
export { like, object } from "./structs.js";
export {
  boolean,
  char,
  float32,
  float64,
  int16,
  int32,
  int64,
  int8,
  number,
  safeInt,
  string,
  uint16,
  uint32,
  uint64,
  uint8,
} from "./scalars.js";
export { union } from "./union.js";
export { vector } from "./vectors.js";
export { convert, custom, lazy, nullable, optional } from "./wrappers.js";
