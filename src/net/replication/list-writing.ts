import { writeVarint } from "../patch-io.js";
import type { Branch, Output, Place } from "./node.js";

/** The longest history, and so the longest that a removal has to be remembered. */
export const LONGEST_HISTORY = 255;

/** Writes which elements have left, and where each that is new or has moved stands. */
export function writeStructure(
  out: Output,
  left: readonly Branch[],
  elements: readonly Branch[],
  isPlaced: (element: Branch) => boolean,
): void {
  const { writer } = out;
  writeVarint(writer, 2 * left.length);
  for (const { uid } of left) writeVarint(writer, uid);
  for (let i = 0, next = 0, lastUid = 0; i < elements.length; i++) {
    const element = elements[i];
    if (!isPlaced(element)) continue;
    const isNextUid = element.uid === lastUid + 1;
    writeVarint(writer, 1 + 2 * (i - next) + (isNextUid ? 0 : 1));
    if (!isNextUid) writeVarint(writer, element.uid);
    if (element.keyBytes) writer.append(element.keyBytes);
    next = i + 1;
    lastUid = element.uid;
  }
  writer.writeByte(0);
}

/** Encodes an element's change, and keeps the bytes for every other packet that needs the same. */
function encodeToCache(place: Place, element: Branch, out: Output, base: number): NonNullable<Branch["cached"]> {
  const { writer } = out;
  const start = writer.pos;
  const cached = (element.cached ??= { words: [], size: 0, stamp: 0, from: 0, to: 0 });
  const { from, to } = out;
  out.from = 0;
  out.to = base ? out.now + 1 : 1;
  out.isCaching = true;
  place.write(element, out, base);
  out.isCaching = false;
  const end = writer.reserve(3);
  const { view } = writer;
  for (let i = 0, pos = start; pos < end; pos += 4) cached.words[i++] = view.getInt32(pos, true);
  cached.size = end - start;
  cached.stamp = element.stamp;
  cached.from = base ? Math.max(out.from, 1) : 0;
  cached.to = out.to;
  out.from = from;
  out.to = to;
  writer.pos = start;
  return cached;
}

/**
 * Writes the change of one element, `gap` places after the last. `since` is the state from which a client has it
 * already, or 0: a change from before the latest state says so, with its length, for such a client to pass over.
 */
export function writeElement(
  place: Place,
  element: Branch,
  out: Output,
  base: number,
  gap: number,
  since: number,
): void {
  const { writer } = out;
  if (out.isCaching || (out.view && element.form.isGuarded) || element.form.isAlwaysWhole) {
    writeVarint(writer, 1 + 2 * gap);
    return place.write(element, out, base);
  }
  let { cached } = element;
  if (!cached || cached.stamp !== element.stamp || base < cached.from || base >= cached.to)
    cached = encodeToCache(place, element, out, base);
  const { size, words, from, to } = cached;
  if (from > out.from) out.from = from;
  if (base && to < out.to) out.to = to;
  const isOld = since > 0 && since < out.now;
  writeVarint(writer, 1 + 2 * gap + (isOld ? 1 : 0));
  if (isOld) {
    writer.writeByte(out.now - since);
    writeVarint(writer, size);
  }
  const start = writer.reserve(size + 3);
  const { view } = writer;
  for (let i = 0; 4 * i < size; i++) view.setInt32(start + 4 * i, words[i], true);
  writer.pos = start + size;
}
