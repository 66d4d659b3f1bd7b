import type { Loss } from "../../core/losses.js";
import { formatNumber, MAX_EXACT, shortestFloat32 } from "../../core/numbers.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { toWellFormed, utf8Bytes } from "../../core/utf8.js";
import type { JsonWriter } from "../../json/writer.js";
import { PlainWriter } from "../../plain/writer.js";
import { anyText, type HostRules, type HostSlot, isWellFormed } from "./converter.js";

/** Stands in the plain data for text that the serializer wrote. It is two halves of surrogate pairs, back to front. */
const PLACEHOLDER = "\udfff\ud800";

/** One value on its way through `JSON.stringify`. What the host would get wrong is written apart, and put in later. */
export class HostWriting implements HostRules {
  readonly checksText: boolean;
  private readonly pieces: string[] = [];
  private losses: Loss[] = [];
  private scalars: PlainWriter | undefined = undefined;

  /** Untyped data has a key for each value, so one search of its text costs less than a look at each string. */
  constructor(
    private readonly writer: JsonWriter,
    isUntyped: boolean,
  ) {
    this.checksText = !isUntyped && isWellFormed !== anyText;
  }

  /** From 2^53 to 1e21 the host writes every digit, which would read back as a bigint. */
  takesLarge(value: number): boolean {
    return Math.abs(value) >= 1e21 && isFinite(value);
  }

  /** Has the serializer write a value, and returns what stands for it. */
  piece(serializer: TypeSerializer, value: unknown, depth: number): string {
    const { writer } = this;
    Object.assign(writer, { depth, losses: this.losses });
    serializer.serialize(writer, value);
    writer.depth -= depth;
    this.pieces.push(writer.toString());
    writer.reset();
    return PLACEHOLDER;
  }

  /** What stands for a number that the host would spell in another way. */
  number(value: number): string {
    this.pieces.push(formatNumber(value));
    return PLACEHOLDER;
  }

  /** What the serializer makes of a value with no parts, if that is text or an integer. */
  scalar(serializer: TypeSerializer, value: unknown): unknown {
    const writer = (this.scalars ??= new PlainWriter(this.writer.context));
    writer.losses = this.losses;
    serializer.serialize(writer, value);
    const { result } = writer;
    return (typeof result === "string" && isWellFormed.call(result)) ||
      (Number.isSafeInteger(result) && !Object.is(result, -0))
      ? result
      : undefined;
  }

  /** Writes the data, unless it is too large or has the placeholder as a string of its own. */
  finish(data: unknown): boolean {
    const { writer, pieces, checksText } = this;
    let text = JSON.stringify(data);
    // A search makes V8 copy the text into one piece, which takes as long again.
    if ((pieces.length || !checksText) && text.includes("\\ud")) {
      const parts = text.split(JSON.stringify(PLACEHOLDER));
      if (parts.length !== pieces.length + 1) return false;
      text = parts.reduce((all, part, i) => all + (i ? pieces[i - 1] : "") + (checksText ? part : mended(part)), "");
    }
    const { maxBytes } = writer.context.options.limits;
    if (text.length * 3 > maxBytes && utf8Bytes(text).length > maxBytes) return false;
    writer.writeRaw(text);
    if (this.losses.length) writer.losses = this.losses;
    return true;
  }
}

/** The host writes half of a surrogate pair as an escape. */
function mended(text: string): string {
  return text.replace(/\\(\\|ud[89a-f]..)/g, (escape) => (escape.length > 2 ? toWellFormed("\ud800") : escape));
}

/** The plain data for the value of a slot. */
export function toData(slot: HostSlot<HostWriting>, value: unknown, host: HostWriting, depth: number): unknown {
  if (typeof value === "number") {
    if (
      value < MAX_EXACT && value > -MAX_EXACT
        ? value !== 0 || 1 / value > 0
        : slot.float !== "float32" && host.takesLarge(value)
    ) {
      if (slot.float === "float32") {
        const rounded = Math.fround(value);
        if (rounded ? rounded < MAX_EXACT && rounded > -MAX_EXACT : !value) return shortestFloat32(rounded);
      } else if (slot.float || (value >= slot.min && value <= slot.max && Math.floor(value) === value)) return value;
    } else if (slot.float && slot.float !== "float32" && isFinite(value)) return host.number(value);
  } else if (typeof value === "string") {
    if ((slot.takesString || slot.names.includes(value)) && isWellFormed.call(value)) return value;
  } else if (value === null ? slot.takesNull : typeof value === "boolean" && slot.takesBoolean) return value;
  const data = value === null || value === undefined ? undefined : slot.convert(value, host, depth);
  return data === undefined ? host.piece(slot.serializer, value, depth) : data;
}
