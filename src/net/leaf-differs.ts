import { builtInName, fillTypedArray } from "../core/bytes.js";
import type { Shape } from "../core/shape.js";
import type { TypeSerializer } from "../core/type-serializer.js";
import { checkInteger } from "../types/scalars.js";
import { type Differ, unchanged, writeIfDifferent } from "./differ.js";
import { failToFit, readByte, readVarint, writeVarint } from "./patch-io.js";

/** Sends the whole value when it changes. */
export function wholeDiffer(serializer: TypeSerializer): Differ {
  return {
    diff: (writer, before, after) => writeIfDifferent(writer, serializer, before, after),
    read(reader, current, edits) {
      const value = serializer.deserialize(reader);
      const isSameArray =
        ArrayBuffer.isView(current) &&
        builtInName(current) === builtInName(value) &&
        current.byteLength === (value as Uint8Array).byteLength;
      if (!isSameArray) return value;
      edits.push(() => fillTypedArray(current, value));
      return current;
    },
  };
}

/** Sends the difference, which for a counter is one byte however large it has grown. */
export function integerDiffer({ min, max }: Extract<Shape, { kind: "integer" }>): Differ {
  const name = `an integer from ${min} to ${max}`;
  return {
    diff(writer, before, after) {
      if (before === after) return false;
      const difference = checkInteger(after, name, min, max) - checkInteger(before, name, min, max);
      writeVarint(writer, difference < 0 ? -2 * difference - 1 : 2 * difference);
      return true;
    },
    read(reader, current) {
      const zigzag = readVarint(reader);
      return checkInteger(
        (typeof current === "number" ? current : failToFit()) + (zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2),
        name,
        min,
        max,
      );
    },
  };
}

/** Sends the four bytes, without MessagePack's tag. */
export function float32Differ(serializer: TypeSerializer): Differ {
  return {
    diff(writer, before, after) {
      const start = writer.pos;
      if (Object.is(before, after)) return false;
      serializer.serialize(writer, after);
      if (Object.is(Math.fround(before as number), Math.fround(after as number))) return unchanged(writer, start);
      writer.view.setInt32(start, writer.view.getInt32(start + 1));
      writer.pos = start + 4;
      return true;
    },
    read: (reader) => reader.view.getFloat32(reader.take(4)),
  };
}

/** Sends the step, in as many bytes as its bits need. */
export function quantizedDiffer({ bits, toStep, fromStep }: Extract<Shape, { kind: "quantized" }>): Differ {
  const size = Math.ceil(bits / 8);
  return {
    diff(writer, before, after) {
      if (before === after) return false;
      const oldStep = toStep(before);
      const step = toStep(after);
      if (step === oldStep) return false;
      for (let i = size - 1; i >= 0; i--) writer.writeByte(step >>> (8 * i));
      return true;
    },
    read(reader) {
      let step = 0;
      for (let i = 0; i < size; i++) step = step * 256 + readByte(reader);
      return step < Math.pow(2, bits) ? fromStep(step) : failToFit();
    },
  };
}

/** Sends the whole wire value, and fills the replica's own object where the conversion can. */
export function conversionDiffer(
  serializer: TypeSerializer,
  { parts: [wireSerializer], conversion }: Extract<Shape, { kind: "convert" }>,
): Differ {
  const { inPlace } = conversion;
  return {
    diff: wholeDiffer(serializer).diff,
    read(reader, current, edits) {
      const wire = wireSerializer.deserialize(reader);
      // Made even if it is not kept: this is where a bad value is refused.
      const value = conversion.fromWire(wire);
      if (!inPlace?.accepts(current)) return value;
      edits.push(() => inPlace.assign(current, wire));
      return current;
    },
  };
}

const PATCHED = 0;
const REPLACED = 1;
const NOW_NULL = 2;
const NOW_UNDEFINED = 3;

/**
 * For a type whose values are of several kinds. One byte says what follows: a change to a value of the same kind, whose
 * differ `pick` gives, a whole new value, or nothing, for null and undefined.
 */
export function choiceDiffer(
  serializer: TypeSerializer,
  pick: (value: unknown) => Differ | undefined,
  admits: (value: null | undefined) => boolean,
): Differ {
  return {
    diff(writer, before, after) {
      const start = writer.pos;
      if (Object.is(before, after)) return false;
      if ((after === null || after === undefined) && admits(after)) {
        writer.writeByte(after === null ? NOW_NULL : NOW_UNDEFINED);
        return true;
      }
      const differ = pick(before);
      const isSameKind = differ !== undefined && differ === pick(after);
      writer.writeByte(isSameKind ? PATCHED : REPLACED);
      if (isSameKind) return differ.diff(writer, before, after) || unchanged(writer, start);
      if (before !== null && before !== undefined)
        return writeIfDifferent(writer, serializer, before, after) || unchanged(writer, start);
      serializer.serialize(writer, after);
      return true;
    },
    read(reader, current, edits) {
      const operation = readByte(reader);
      if (operation === PATCHED) return (pick(current) ?? failToFit()).read(reader, current, edits);
      if (operation === REPLACED) return serializer.deserialize(reader);
      const value = operation === NOW_NULL ? null : undefined;
      return operation <= NOW_UNDEFINED && admits(value) ? value : failToFit();
    },
  };
}
