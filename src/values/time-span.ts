import { mismatch, outOfRange } from "../core/errors.js";
import { narrowInteger, toBigInt } from "../core/numbers.js";
import { TICKS_PER_MS } from "../core/timestamp.js";
import { pad } from "./date-text.js";

const TICK_DIGITS = 7;
const INT64_END = 9223372036854775808;

/** An immutable .NET duration, counted in ticks of 100 ns. */
export class TimeSpan {
  /** No time at all. */
  static readonly zero: TimeSpan = /* @__PURE__ */ new TimeSpan(0);

  /** @internal A number up to 2^53 ticks (28 years), so that ordinary durations need no BigInt. */
  readonly tickCount: number | bigint;

  constructor(ticks: number | bigint) {
    const isWhole = typeof ticks === "bigint" || Number.isInteger(ticks);
    if (!isWhole || ticks < -INT64_END || ticks >= INT64_END) outOfRange("a whole number of ticks in 64 bits", ticks);
    this.tickCount = Number.isSafeInteger(ticks) ? ticks || 0 : narrowInteger(toBigInt(ticks));
    Object.freeze(this);
  }

  /** Rounds to the nearest tick. */
  static fromMilliseconds(milliseconds: number): TimeSpan {
    return new TimeSpan(Math.round(milliseconds * TICKS_PER_MS));
  }

  /** Rounds to the nearest tick. */
  static fromSeconds(seconds: number): TimeSpan {
    return TimeSpan.fromMilliseconds(seconds * 1000);
  }

  /** From .NET's `[-][d.]hh:mm[:ss[.fffffff]]`. */
  static parse(text: string): TimeSpan {
    const [, sign, days = 0, hours, minutes, seconds = 0, fraction = ""] =
      /^(-?)(?:(\d{1,8})\.)?([01]?\d|2[0-3]):([0-5]?\d)(?::([0-5]?\d)(?:\.(\d{1,7}))?)?$/.exec(text.trim()) ??
      mismatch("a duration such as 1.02:03:04.005", text);
    const ticks = sign + (((+days * 24 + +hours) * 60 + +minutes) * 60 + +seconds) + fraction.padEnd(TICK_DIGITS, "0");
    return new TimeSpan(Number.isSafeInteger(+ticks) ? +ticks : toBigInt(ticks));
  }

  /** The duration in ticks of 100 ns. */
  get ticks(): bigint {
    return toBigInt(this.tickCount);
  }

  /** The duration in milliseconds, with their fraction. */
  get totalMilliseconds(): number {
    return Number(this.tickCount) / TICKS_PER_MS;
  }

  /** The duration in seconds, with their fraction. */
  get totalSeconds(): number {
    return this.totalMilliseconds / 1000;
  }

  /** Whether the other is of this class, and has the same value. */
  equals(other: unknown): boolean {
    return other instanceof TimeSpan && other.tickCount === this.tickCount;
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** .NET's constant format, such as `1.02:03:04.0050000`. */
  toString(): string {
    const digits = pad(String(this.tickCount).replace("-", ""), TICK_DIGITS);
    const seconds = Number(digits.slice(0, -TICK_DIGITS));
    const fraction = digits.slice(-TICK_DIGITS);
    const days = Math.floor(seconds / 86400);
    const clock = new Date((seconds % 86400) * 1000).toISOString().slice(11, 19);
    return `${this.tickCount < 0 ? "-" : ""}${days ? `${days}.` : ""}${clock}${+fraction ? `.${fraction}` : ""}`;
  }
}
