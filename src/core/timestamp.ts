/** A moment as formats exchange it. `Date` and `DateTimeOffset` are made from it. */
export class Timestamp {
  constructor(
    /** Whole milliseconds since 1970-01-01T00:00Z. */
    readonly ms: number,
    /** Nanoseconds after that, from 0 to 999,999. */
    readonly nanos: number = 0,
    /** Minutes east of UTC, if the moment has an offset. */
    readonly offset?: number,
    /** If it was read from GameDevWare.Serialization's extensions: its `DateTimeKind`, or 1 with an offset. */
    readonly kind?: number,
  ) {}
}

/** The largest distance from 1970 that a `Date` can hold. */
export const MAX_DATE_MS = 8.64e15;

/** .NET counts time in ticks of 100 ns. */
export const TICKS_PER_MS = 1e4;

/** Milliseconds from .NET's first day, 0001-01-01, to 1970. */
export const DOTNET_EPOCH_MS = 62135596800000;

/** Milliseconds from 1970 to the end of .NET's last day, 9999-12-31. */
export const DOTNET_END_MS = 253402300800000;

const origins = /* @__PURE__ */ new WeakMap<object, Timestamp>();

/** Remembers the C# value that a date was made from, which holds more than the date does. */
export function withOrigin<T extends object>(date: T, moment: Timestamp): T {
  if (moment.kind !== undefined) origins.set(date, moment);
  return date;
}

/** The moment of a date in the form that C# gave it. A date that has been changed keeps its kind. */
export function asOriginally(date: object, moment: Timestamp): Timestamp {
  const origin = origins.get(date);
  return origin
    ? new Timestamp(moment.ms, origin.ms === moment.ms ? origin.nanos : 0, origin.offset, origin.kind)
    : moment;
}

/** Whether only GameDevWare.Serialization's own extension holds all of a moment. */
export function hasOwnKind({ kind = 1 }: Timestamp): boolean {
  return kind !== 1;
}
