import type { ByteWriter } from "../core/byte-writer.js";
import type { OwnedBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { fail, finishError, type Position, SerializationError } from "../core/errors.js";
import { writeRoot } from "../core/losses.js";
import type { Reader } from "../core/reader.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import type { Type } from "../core/type.js";
import type { Format, ReusableReader } from "./format.js";

/** Reads into `target`, and refuses to end with another object than the one that the caller holds. */
export function fillTarget(reader: Reader, serializer: TypeSerializer, target: unknown): unknown {
  const result = serializer.deserializeInto(reader, reader.claim(target));
  return result === target
    ? result
    : fail("type-mismatch", "The target cannot be filled in place: it is frozen, or not of the input's type");
}

/** A position within one value of a stream, as a position in the stream. */
function inStream({ offset = 0, line, column = 1 }: Position, origin: Position): Position {
  const moved = { offset: offset + (origin.offset ?? 0) };
  return line
    ? { ...moved, line: line + (origin.line ?? 1) - 1, column: line > 1 ? column : column + (origin.column ?? 1) - 1 }
    : moved;
}

/**
 * Runs serializers in one format and context. It keeps a writer and a reader for reuse; a serializer that calls
 * `serialize` again finds them taken, and gets new ones.
 */
export class Runner<In, Out> {
  private writer: ByteWriter | undefined = undefined;
  private reader: ReusableReader<In> | undefined = undefined;
  private readonly wholes = new WeakMap<TypeSerializer, TypeSerializer>();

  constructor(
    readonly format: Format<In, Out>,
    readonly context: SerializationContext,
  ) {}

  /** The serializer of a type, for values that are the whole input or output. */
  serializerFor(type: Type): TypeSerializer {
    const { context, format, wholes } = this;
    const serializer = context.serializerFor(type);
    if (!format.forWhole) return serializer;
    let whole = wholes.get(serializer);
    if (!whole) wholes.set(serializer, (whole = format.forWhole(serializer, context)));
    return whole;
  }

  /** Writes the value, and returns what `finish` makes of the writer. */
  write<R, A, B>(
    serializer: TypeSerializer,
    value: unknown,
    finish: (writer: ByteWriter, a: A, b: B) => R,
    a: A,
    b: B,
    sink?: (chunk: OwnedBytes) => void,
  ): R {
    const writer = this.writer ?? this.format.createWriter(this.context);
    this.writer = undefined;
    try {
      writer.sink = sink;
      writeRoot(writer, serializer, value);
      return finish(writer, a, b);
    } catch (error) {
      throw finishError(error);
    } finally {
      writer.reset();
      this.writer = writer;
    }
  }

  /** Reads the whole input: into `target`, if there is one. `origin` is where the input begins in its stream. */
  read(serializer: TypeSerializer, input: In, target?: unknown, origin?: Position): unknown {
    const reader = this.reader ?? this.format.createReader(this.context);
    this.reader = undefined;
    let hasInput = false;
    try {
      reader.reset(input);
      hasInput = true;
      const value = target === undefined ? serializer.deserialize(reader) : fillTarget(reader, serializer, target);
      reader.expectEnd();
      return value;
    } catch (error) {
      if (!hasInput) throw error instanceof SerializationError ? error : finishError(error);
      throw (!origin && this.format.diagnose?.(input)) || finishError(error, inStream(reader.position(), origin ?? {}));
    } finally {
      reader.release();
      this.reader = reader;
    }
  }
}
