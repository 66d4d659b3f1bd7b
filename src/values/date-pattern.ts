import { quote } from "../core/describe.js";
import { fail, outOfRange } from "../core/errors.js";
import { Timestamp } from "../core/timestamp.js";
import { assembleDate, type DateParts, formatOffset, MONTHS, pad } from "./date-text.js";

const WEEKDAYS = /* @__PURE__ */ "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** One piece of a pattern: the regular expression that reads it, how it is written, and the part that it gives. */
type Piece = [source: string, write: (clock: Date, moment: Timestamp) => string, part?: keyof DateParts];

function toPiece(token: string): Piece {
  const width = token.length;
  const digits = (part: keyof DateParts, get: (clock: Date) => number): Piece => [
    width > 1 ? `\\d{${width}}` : "\\d\\d?",
    (clock) => pad(get(clock), width),
    part,
  ];
  const name = (text: string): string => (width > 3 ? text : text.slice(0, 3));
  const fraction = (clock: Date, { nanos }: Timestamp): string =>
    pad(clock.getUTCMilliseconds() * 1e6 + nanos, 9).slice(0, width);
  switch (token[0]) {
    case "y":
      return digits("year", (clock) => clock.getUTCFullYear() % (width > 2 ? Infinity : 100));
    case "M":
      return width > 2
        ? ["[a-z]{3,9}", (clock) => name(MONTHS[clock.getUTCMonth()]), "month"]
        : digits("month", (clock) => clock.getUTCMonth() + 1);
    case "d":
      return width > 2
        ? ["[a-z]{3,9}", (clock) => name(WEEKDAYS[clock.getUTCDay()])]
        : digits("day", (clock) => clock.getUTCDate());
    case "H":
      return digits("hour", (clock) => clock.getUTCHours());
    case "h":
      return digits("hour", (clock) => clock.getUTCHours() % 12 || 12);
    case "m":
      return digits("minute", (clock) => clock.getUTCMinutes());
    case "s":
      return digits("second", (clock) => clock.getUTCSeconds());
    case "f":
      return [`\\d{${width}}`, fraction, "fraction"];
    case "F":
      return [`\\d{0,${width}}`, (clock, moment) => fraction(clock, moment).replace(/0+$/, ""), "fraction"];
    case "t":
      return ["[ap]m?", (clock) => (clock.getUTCHours() < 12 ? "AM" : "PM").slice(0, width), "half"];
    case "K":
    case "z":
      return ["Z|[+-]\\d\\d?(?::?\\d\\d)?", (_, { offset }) => formatZone(token, offset), "zone"];
  }
  const literal = token.replace(/^\\(.)$|^['"](.*)['"]$/, "$1$2");
  return [literal.replace(/[^\w\s]/g, "\\$&"), () => literal];
}

function formatZone(token: string, offset: number | undefined): string {
  if (token === "K" && offset === undefined) return "Z";
  const zone = formatOffset(offset ?? 0);
  // .NET's `z` and `zz` drop the minutes, which would move the moment; they are kept where there are any.
  return token.length > 2 || token === "K" || !zone.endsWith("00")
    ? zone
    : zone.slice(0, 3).replace(token === "z" ? /(?!^)\b0/ : "", "");
}

/** The standard formats of .NET that mean the same in every culture. */
const STANDARD_FORMATS: Record<string, string | undefined> = {
  o: "yyyy-MM-ddTHH:mm:ss.fffffffK",
  s: "yyyy-MM-ddTHH:mm:ss",
  u: "yyyy-MM-dd HH:mm:ss'Z'",
  r: "ddd, dd MMM yyyy HH:mm:ss 'GMT'",
};

/** Moments whose parts have one digit and two in turn, before noon and after: 2004-01-11 13:01:11 and 2004-11-01 01:11:01. */
const PROBES = [1073826071010, 1099271461100];

/** Writes and reads dates in a .NET custom format, with the names of the invariant culture. */
export class DatePattern {
  private readonly pieces: Piece[];
  private readonly matcher: RegExp;

  private isChecked = false;

  constructor(private readonly text: string) {
    const pattern = (/^[oOsurR]$/.test(text) && STANDARD_FORMATS[text.toLowerCase()]) || text;
    // As in .NET, a point before `F` goes when there is no fraction.
    this.pieces = (pattern.match(/\.F+|([yMdHhmsfFtz])\1*|'[^']*'|"[^"]*"|\\?[^]/g) ?? []).map((token) => {
      if (!token.startsWith(".F")) return toPiece(token);
      const [source, write, part] = toPiece(token.slice(1));
      return [`\\.?${source}`, (clock, moment) => write(clock, moment).replace(/^./, ".$&"), part];
    });
    this.matcher = new RegExp(`^${this.pieces.map(([source]) => `(${source})`).join("")}$`, "i");
  }

  /** Without a zone in the pattern, the time is written in UTC, which is how it will be read. */
  format(moment: Timestamp): string {
    const offset = this.pieces.some((piece) => piece[2] === "zone") ? moment.offset : 0;
    const clock = new Date(moment.ms + (offset ?? 0) * 60000);
    const year = clock.getUTCFullYear();
    if (!(year >= 1 && year <= 9999)) outOfRange("a year from 1 to 9999, which a pattern can hold", year);
    return this.pieces.map(([, write]) => write(clock, moment)).join("");
  }

  /** The moment as it reads back. Refuses a pattern that cannot read its own output, or would misread it. */
  readBack(moment: Timestamp): Timestamp {
    const read = (written: Timestamp): Timestamp => this.parse(this.format(written)) ?? this.refuse();
    if (!this.isChecked) {
      const parts = this.pieces.map(([, , part]) => part).filter(Boolean);
      // In .NET any other single letter is a format that depends on the culture.
      if (!parts.length || (this.pieces.length < 2 && this.text.length < 2)) this.refuse();
      for (const ms of PROBES) {
        const [before, after] = [ms, read(new Timestamp(ms)).ms].map((time) =>
          new Date(time).toISOString().split(/\D/),
        );
        const names = ["year", "month", "day", "hour", "minute", "second"] as const;
        if (names.some((name, i) => parts.includes(name) && before[i] !== after[i])) this.refuse();
      }
      this.isChecked = true;
    }
    return read(moment);
  }

  /** The moment, or `undefined` if the text does not follow the pattern. */
  parse(text: string): Timestamp | undefined {
    const match = this.matcher.exec(text);
    if (!match) return undefined;
    const parts: DateParts = {};
    this.pieces.forEach(([, , part], i) => part && (parts[part] = match[i + 1].replace(".", "")));
    // .NET's invariant calendar puts two-digit years in 1950 to 2049.
    if (parts.year && parts.year.length < 3) parts.year = String(+parts.year + (+parts.year < 50 ? 2000 : 1900));
    return assembleDate(parts, text);
  }

  private refuse(): never {
    fail("unsupported", `The date pattern ${quote(this.text)} cannot read what it writes`);
  }
}
