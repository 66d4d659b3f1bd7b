import { outOfRange } from "../core/errors.js";
import { toBigInt } from "../core/numbers.js";
import { DOTNET_END_MS, DOTNET_EPOCH_MS, TICKS_PER_MS, Timestamp } from "../core/timestamp.js";
import { formatIso, parseDate } from "./date-text.js";

/** How far from UTC .NET lets an offset be. */
export const MAX_OFFSET_MINUTES = 840;

/** An immutable .NET moment with its UTC offset, exact to the tick of 100 ns. */
export class DateTimeOffset {
  /** Whole milliseconds since 1970-01-01T00:00Z. */
  readonly unixMs: number;

  constructor(
    moment: Date | number,
    /** Minutes east of UTC. */
    readonly offsetMinutes: number = 0,
    /** Ticks after `unixMs`, from 0 to 9999. */
    readonly extraTicks: number = 0,
  ) {
    const unixMs = (this.unixMs = Number(moment));
    const clock = unixMs + offsetMinutes * 60000;
    const fits = clock >= -DOTNET_EPOCH_MS && clock < DOTNET_END_MS && extraTicks >= 0 && extraTicks < TICKS_PER_MS;
    if (
      !fits ||
      Math.abs(offsetMinutes) > MAX_OFFSET_MINUTES ||
      ![unixMs, offsetMinutes, extraTicks].every(Number.isInteger)
    ) {
      outOfRange("a moment in the years 1 to 9999, at most 14 hours off UTC", unixMs);
    }
    Object.freeze(this);
  }

  /** From ISO 8601 or another unambiguous spelling. A time with no zone is UTC. */
  static parse(text: string): DateTimeOffset {
    return fromTimestamp(parseDate(text));
  }

  /** Ticks of the local clock time since 0001-01-01, like .NET's `Ticks`. */
  get ticks(): bigint {
    return toBigInt(
      this.unixMs + this.offsetMinutes * 60000 + DOTNET_EPOCH_MS + String(1e4 + this.extraTicks).slice(1),
    );
  }

  /** The same moment, to the millisecond. */
  toDate(): Date {
    return new Date(this.unixMs);
  }

  /** Whether both the moment and the offset are the same. */
  equals(other: unknown): boolean {
    return other instanceof DateTimeOffset && other.toString() === this.toString();
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** ISO 8601 with seven digits of fraction and the offset, like .NET's round-trip format. */
  toString(): string {
    return formatIso(toTimestamp(this), 7);
  }
}

/** The moment as formats exchange it. */
export function toTimestamp(value: DateTimeOffset): Timestamp {
  return new Timestamp(value.unixMs, value.extraTicks * 100, value.offsetMinutes);
}

/** The tick that the timestamp falls in. */
export function fromTimestamp({ ms, nanos, offset }: Timestamp): DateTimeOffset {
  return new DateTimeOffset(ms, offset, Math.floor(nanos / 100));
}
