import type { BinaryInput } from "./bytes.js";
import type { Position } from "./errors.js";

/** Takes one whole value of a stream, and where in the stream it begins. The input is only valid during the call. */
export type OnValue = (input: string | Uint8Array, origin: Position) => void;

/**
 * Finds where the values of a stream end, looking at each byte once however the chunks are cut. It does not judge
 * them: that is left to the format's reader.
 */
export interface Splitter {
  push(chunk: BinaryInput | string, onValue: OnValue): void;
  /** Hands over what is left, whole or not. */
  end(onValue: OnValue): void;
}

/** Added to the error for a stream that is one JSON array. */
export const ARRAY_HINT = "; the input is one JSON array, but a stream is JSON Lines: read an array with deserialize";
