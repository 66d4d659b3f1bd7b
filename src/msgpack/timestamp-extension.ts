import { fail } from "../core/errors.js";
import { WORD_RANGE } from "../core/numbers.js";
import type { Timestamp } from "../core/timestamp.js";
import { checkedTimestamp } from "../values/date-text.js";
import { putInt64 } from "./encode.js";

/** The specification's own extension type. */
export const TIMESTAMP_CODE = -1;

/** The size of the smallest of the three forms that holds this moment. */
export function timestampSize({ ms, nanos }: Timestamp): number {
  if (ms < 0 || ms >= 4000 * WORD_RANGE) return 12;
  return nanos || ms % 1000 || ms >= 1000 * WORD_RANGE ? 8 : 4;
}

/** Writes the data of a timestamp of that size. */
export function putTimestamp(view: DataView, pos: number, size: number, moment: Timestamp): void {
  const seconds = Math.floor(moment.ms / 1000);
  const nanos = (moment.ms - seconds * 1000) * 1e6 + moment.nanos;
  view.setUint32(pos, size === 4 ? seconds : size === 8 ? nanos * 4 + Math.floor(seconds / WORD_RANGE) : nanos);
  if (size === 8) view.setUint32(pos + 4, seconds);
  if (size === 12) putInt64(view, pos + 4, seconds);
}

/** Reads the data of a timestamp. */
export function getTimestamp(view: DataView, pos: number, size: number): Timestamp {
  if (size !== 4 && size !== 8 && size !== 12) fail("syntax", `A timestamp cannot have ${size} bytes`);
  const first = view.getUint32(pos);
  const nanos = size === 4 ? 0 : size === 8 ? first >>> 2 : first;
  const high = size === 4 ? 0 : size === 8 ? first & 3 : view.getInt32(pos + 4);
  const seconds = high * WORD_RANGE + view.getUint32(pos + size - 4);
  if (nanos >= 1e9) fail("syntax", "A timestamp has more than a second of nanoseconds");
  return checkedTimestamp(seconds * 1000 + Math.floor(nanos / 1e6), nanos % 1e6);
}
