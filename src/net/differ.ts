import { failOnDepth } from "../core/reader.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { MsgPackReader } from "../msgpack/reader.js";
import { MsgPackWriter } from "../msgpack/writer.js";

/** Changes to a replica. They wait until the whole patch has been read, so that a bad one changes nothing. */
export type Edits = (() => void)[];

/** Writes and reads the changes of one type. docs/networking.md has the bytes of each kind. */
export interface Differ {
  /** Writes what turns `before` into `after`. Returns `false`, with nothing written, if they are equal on the wire. */
  diff(writer: MsgPackWriter, before: unknown, after: unknown): boolean;
  /** Reads one change, and returns the value to hold: `current` itself if `edits` will change it in place. */
  read(reader: MsgPackReader, current: unknown, edits: Edits): unknown;
}

/** Finds the differ of any serializer. */
export type DifferOf = (serializer: TypeSerializer) => Differ;

/** Takes back what was written from `start` on, and says that nothing has changed. */
export function unchanged(writer: MsgPackWriter, start: number): false {
  writer.pos = start;
  return false;
}

/** Counts one more level of nesting. The caller takes it back. */
export function descend(cursor: MsgPackWriter | MsgPackReader): void {
  if (++cursor.depth > cursor.maxDepth) failOnDepth(cursor.maxDepth);
}

/** Writes the whole of `after`, unless its bytes are those of `before`. */
export function writeIfDifferent(
  writer: MsgPackWriter,
  serializer: TypeSerializer,
  before: unknown,
  after: unknown,
): boolean {
  if (Object.is(before, after)) return false;
  const start = writer.pos;
  serializer.serialize(writer, after);
  const end = writer.pos;
  serializer.serialize(writer, before);
  const { bytes } = writer;
  let same = writer.pos - end === end - start ? 0 : -1;
  while (same >= 0 && start + same < end) same = bytes[start + same] === bytes[end + same] ? same + 1 : -1;
  writer.pos = same < 0 ? end : start;
  return same < 0;
}

/** A deep copy of a value, for a change that must not reach the value itself. */
export function copyOf({ context }: MsgPackReader, serializer: TypeSerializer, value: unknown): unknown {
  const writer = new MsgPackWriter(context);
  serializer.serialize(writer, value);
  return serializer.deserialize(new MsgPackReader(context, writer.output()));
}
