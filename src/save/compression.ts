import { Deflate, Inflate } from "fflate";
import { concatBytes } from "../core/bytes.js";
import { fail, toSerializationError } from "../core/errors.js";
import type { Steps } from "./steps.js";

/** Small enough that a step stays well under a frame, and that unpacking one cannot take much memory. */
const STEP_SIZE = 16384;

/** Raw DEFLATE, in parts. */
export function* compress(bytes: Uint8Array): Steps<Uint8Array[]> {
  const parts: Uint8Array[] = [];
  const deflate = new Deflate({ level: 6, mem: 4 }, (part) => parts.push(part));
  for (let start = 0; start < bytes.length; start += STEP_SIZE) {
    deflate.push(bytes.subarray(start, start + STEP_SIZE), start + STEP_SIZE >= bytes.length);
    yield;
  }
  return parts;
}

/** Unpacks raw DEFLATE, and stops as soon as it is longer than it was said to be. */
export function decompress(bytes: Uint8Array, length: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let unpacked = 0;
  const inflate = new Inflate((part) => {
    parts.push(part);
    unpacked += part.length;
  });
  try {
    for (let start = 0; start < bytes.length && unpacked <= length; start += STEP_SIZE) {
      inflate.push(bytes.subarray(start, start + STEP_SIZE), start + STEP_SIZE >= bytes.length);
    }
  } catch (error) {
    throw toSerializationError(error, "The save is damaged: it cannot be unpacked", "corrupt");
  }
  return unpacked === length
    ? concatBytes(parts)
    : fail("corrupt", "The save is damaged: it unpacks to another size than it states");
}
