import type { SerializationContext } from "../core/context.js";
import { readUnwrapped } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { reportLoss, reportSubclass } from "../core/losses.js";
import { isDate } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import { asOriginally, hasOwnKind, MAX_DATE_MS, Timestamp, withOrigin } from "../core/timestamp.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Writer } from "../core/writer.js";
import { DatePattern } from "../values/date-pattern.js";
import { formatIso, formatMicrosoft, parseDate } from "../values/date-text.js";
import { DateTimeOffset, fromTimestamp, toTimestamp } from "../values/date-time-offset.js";
import { readInteger } from "./scalars.js";

/** The serializer of a class of moments, in the context's `dateFormat`. Every other format is read too. */
function momentSerializer<T extends object>(
  context: SerializationContext,
  name: string,
  toWire: (value: T) => Timestamp,
  fromWire: (moment: Timestamp) => T,
): TypeSerializer<T> {
  const { dateFormat, dialect } = context.options;
  const isDotNet = dialect === "gamedevware";
  const pattern = typeof dateFormat === "object" ? new DatePattern(dateFormat.pattern) : undefined;

  const format = (moment: Timestamp): string => {
    if (pattern) return pattern.format(moment);
    if (dateFormat === "microsoft") return formatMicrosoft(moment);
    if (isDotNet && !dateFormat) return formatIso({ ...moment, offset: moment.offset ?? 0 }, 3);
    return formatIso(moment, moment.offset === undefined ? 3 : 7);
  };
  /** What a format that holds less than the moment makes of it. */
  const coarsened = (moment: Timestamp): Timestamp =>
    pattern?.readBack(moment) ?? new Timestamp(moment.ms, 0, dateFormat === "unixMs" ? undefined : moment.offset);
  const write = (writer: Writer, value: T): void => {
    const moment = isDotNet ? asOriginally(value, toWire(value)) : toWire(value);
    if (
      isDotNet &&
      moment.kind !== undefined &&
      (writer.isText || dateFormat) &&
      (hasOwnKind(moment) || (moment.nanos && !dateFormat))
    )
      reportLoss(
        writer,
        value,
        `Text drops the kind or the ticks that C# gave this ${name}; write it as MessagePack, with no dateFormat`,
      );
    if (name === "Date" && (value as object).constructor !== Date) reportSubclass(writer, value as object, "t.convert");
    const kept = dateFormat && dateFormat !== "iso" ? coarsened(moment) : moment;
    if (kept.ms !== moment.ms || kept.nanos !== moment.nanos || (moment.offset && kept.offset !== moment.offset))
      reportLoss(writer, value, `The dateFormat drops part of a ${name}; use one that holds all of it, such as "iso"`);
    if (dateFormat === "unixMs") writer.writeInteger(moment.ms);
    // The standard timestamp has no place for an offset.
    else if (dateFormat || writer.isText || (moment.offset !== undefined && !isDotNet))
      writer.writeString(format(moment));
    else writer.writeExtension(moment);
  };
  const read = (reader: Reader): Timestamp => {
    const kind = reader.peek();
    if (kind === "number") return new Timestamp(readInteger(reader, "a date", -MAX_DATE_MS, MAX_DATE_MS));
    const value = kind === "extension" ? reader.readExtension() : reader.readString("a date");
    if (typeof value === "string") return pattern?.parse(value) ?? parseDate(value);
    return value instanceof Timestamp ? value : mismatch("a date", value);
  };
  return new ClosureSerializer<T>(
    {
      serialize: write,
      deserialize(reader) {
        const moment = readUnwrapped(reader, read);
        return withOrigin(fromWire(moment), moment);
      },
    },
    { kind: "leaf", name },
  );
}

function dateToTimestamp(date: Date): Timestamp {
  const ms = isDate(date) ? date.getTime() : mismatch("a Date", date);
  return ms === ms ? new Timestamp(ms) : fail("out-of-range", "Expected a date but found an Invalid Date");
}

/** The serializer of `Date`. */
export function dateSerializer(context: SerializationContext): TypeSerializer<Date> {
  return momentSerializer(context, "Date", dateToTimestamp, ({ ms }) => new Date(ms));
}

/** The serializer of `DateTimeOffset`. */
export function dateTimeOffsetSerializer(context: SerializationContext): TypeSerializer<DateTimeOffset> {
  const toWire = (value: DateTimeOffset): Timestamp =>
    toTimestamp(value instanceof DateTimeOffset ? value : mismatch("a DateTimeOffset", value));
  return momentSerializer(context, "DateTimeOffset", toWire, fromTimestamp);
}
