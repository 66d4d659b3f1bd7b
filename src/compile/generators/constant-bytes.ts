import { viewOf } from "../../core/bytes.js";

/** What one call of a `DataView` gets or sets. */
type Piece = [offset: number, kind: "Uint8" | "Uint16" | "Int32" | "Float64", value: number];

/**
 * Constant bytes in as few pieces as can be, since an interpreter pays by the call. If `isExact`, the last piece
 * overlaps the one before it; otherwise it may reach past the end.
 */
export function piecesOf(bytes: readonly number[], isExact: boolean): Piece[] {
  const { length } = bytes;
  const view = viewOf(new Uint8Array(bytes.concat(Array(8).fill(0))));
  const pieces: Piece[] = [];
  for (let done = 0; done < length;) {
    const startOf = (size: number): number => (isExact ? Math.min(done, length - size) : done);
    const wide = length - done > 4 && startOf(8) >= 0 ? view.getFloat64(startOf(8)) : 0;
    // Zeros, subnormals and NaNs do not stand for one pattern of bits everywhere.
    const size = Math.abs(wide) > 1e-300 && isFinite(wide) ? 8 : startOf(4) >= 0 ? 4 : Math.min(length, 2);
    const kind = size === 8 ? "Float64" : size === 4 ? "Int32" : size === 2 ? "Uint16" : "Uint8";
    pieces.push([startOf(size), kind, view[`get${kind}`](startOf(size))]);
    done = startOf(size) + size;
  }
  return pieces;
}
