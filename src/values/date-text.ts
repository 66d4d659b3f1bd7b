import { quote } from "../core/describe.js";
import { fail, mismatch, outOfRange } from "../core/errors.js";
import { MAX_DATE_MS, Timestamp } from "../core/timestamp.js";

/** The English month names, which .NET's invariant culture uses too. */
export const MONTHS: string[] =
  /* @__PURE__ */ "January February March April May June July August September October November December".split(" ");

/** A date as text gives it: every part still a string, or absent. */
export type DateParts = Partial<
  Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "half" | "zone", string>
>;

/** The value with zeros in front. */
export function pad(value: number | string, width: number): string {
  return String(value).padStart(width, "0");
}

/** An offset in minutes as `+05:30`. */
export function formatOffset(offset: number): string {
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(Math.abs(offset) / 60), 2)}:${pad(Math.abs(offset) % 60, 2)}`;
}

/** ISO 8601 with 3 to 9 digits of fraction, ending in the offset if there is one, else in `Z`. */
export function formatIso({ ms, nanos, offset }: Timestamp, fractionDigits: number): string {
  const clock = new Date(ms + (offset ?? 0) * 60000).toISOString().slice(0, -1);
  return clock + pad(nanos, 6).slice(0, fractionDigits - 3) + (offset === undefined ? "Z" : formatOffset(offset));
}

/** Microsoft's `/Date(1620142251000+0300)/`. */
export function formatMicrosoft({ ms, offset }: Timestamp): string {
  return `/Date(${ms}${offset === undefined ? "" : formatOffset(offset).replace(":", "")})/`;
}

function parseZone(zone = ""): number | undefined {
  const [, sign, hours, minutes = 0] = /([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  if (!sign) return undefined;
  if (+hours > 23 || +minutes > 59) outOfRange("a UTC offset", zone);
  return (sign === "-" ? -1 : 1) * (+hours * 60 + +minutes) || 0;
}

/** A timestamp, if a `Date` can hold it. */
export function checkedTimestamp(ms: number, nanos?: number, offset?: number): Timestamp {
  return Math.abs(ms) <= MAX_DATE_MS ? new Timestamp(ms, nanos, offset) : outOfRange("a date", ms);
}

/** The moment that the parts name. Without a zone they are UTC. `text` is for the error. */
export function assembleDate(parts: DateParts, text: string): Timestamp {
  const { year = "1", month = "1", day = 1, hour = 0, minute = 0, second = 0, fraction = "", half } = parts;
  const monthIndex = (+month || MONTHS.findIndex((name) => name.toLowerCase().startsWith(month.toLowerCase())) + 1) - 1;
  const date = new Date(0);
  date.setUTCFullYear(+year, monthIndex, +day);
  if (date.getUTCMonth() !== monthIndex || +hour > (half ? 12 : 23) || +minute > 59 || +second > 59) {
    outOfRange("a date that exists", text);
  }
  const hours = half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour;
  const offset = parseZone(parts.zone);
  const digits = fraction.padEnd(9, "0");
  const sinceMidnight = ((hours * 60 + +minute - (offset ?? 0)) * 60 + +second) * 1000 + +digits.slice(0, 3);
  return checkedTimestamp(date.getTime() + sinceMidnight, +digits.slice(3, 9), offset);
}

const TIME =
  /^(?:(?:T|,? )(\d\d?):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)? ?([ap]m)?)? ?(Z|(?:UTC?|GMT)?(?:[+-]\d\d?(?::?\d\d)?)?)(?: \(.*\))?$/i;
const YEAR_FIRST = /^(\d{4}|[+-]\d{6})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))(?!\d)/;
const YEAR_LAST =
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(\d\d?|[a-z]{3,9})(?:[-/.]|\.? )(\d\d?|[a-z]{3,9})(?:[-/.]|[.,]? )(\d{4})/i;
const LONGEST_DATE = 100;

/** Reads ISO 8601, Microsoft's form, and the usual spellings that can mean only one day. */
export function parseDate(text: string): Timestamp {
  // What `toISOString` gives is nearly all that comes, and the host reads that right.
  const ms = text.length === 24 ? Date.parse(text) : NaN;
  if (ms === ms && new Date(ms).toISOString() === text) return new Timestamp(ms);
  const trimmed = text.length > LONGEST_DATE ? "" : text.trim().replace(/\s+/g, " ");
  const microsoft = /^\/Date\((-?\d+)([+-]\d{4})?\)\/$|^(-?\d{10,})$/.exec(trimmed);
  if (microsoft) return checkedTimestamp(+(microsoft[1] ?? microsoft[3]), 0, parseZone(microsoft[2]));

  const yearFirst = YEAR_FIRST.exec(trimmed);
  const date = yearFirst ?? YEAR_LAST.exec(trimmed);
  const time = date && TIME.exec(trimmed.slice(date[0].length));
  if (!time) mismatch("a date such as 2024-02-29T12:34:56Z", text);
  const [, first, middle, last] = date;
  let [year, month, day] = yearFirst ? [first, middle ?? date[4], last ?? date[5]] : [last, first, middle];
  if (!yearFirst && (+first > 12 || isNaN(+middle))) [month, day] = [day, month];
  else if (!yearFirst && +middle <= 12 && +first <= 12 && +first !== +middle) {
    fail("type-mismatch", `The date ${quote(text)} is ambiguous: write the year first, or set a dateFormat pattern`);
  }
  year = year.replace("+", "");
  const [, hour, minute, second, fraction, half, zone] = time;
  return assembleDate({ year, month, day, hour, minute, second, fraction, half, zone }, text);
}
