import { viewOf } from "../core/bytes.js";
import { outOfRange } from "../core/errors.js";
import { toBigInt, WORD_RANGE } from "../core/numbers.js";
import { DOTNET_END_MS, DOTNET_EPOCH_MS, TICKS_PER_MS, Timestamp } from "../core/timestamp.js";
import { MAX_OFFSET_MINUTES } from "../values/date-time-offset.js";
import { Decimal, MAX_SCALE } from "../values/decimal.js";
import { MsgPackExtension } from "../values/extension.js";
import { Guid } from "../values/guid.js";
import { putInt64 } from "./encode.js";

// The extension types of GameDevWare.Serialization 2.x.
export const DATE_TIME = 40;
export const DATE_TIME_OFFSET = 41;
export const DECIMAL = 42;
export const GUID = 43;

// Those of its little-endian 1.x.
const OLD_DATE_TIME = 1;
const OLD_DECIMAL = 2;

const TICKS_PER_MINUTE = 6e8;
const KIND_UTC = 1;

/** .NET stores the first three groups of a Guid little-endian. The order is its own inverse. */
function swapGuid(bytes: Uint8Array): Uint8Array {
  return bytes.map((_, i) => bytes[i < 4 ? 3 - i : i < 8 ? i ^ 1 : i]);
}

// Ticks exceed 2^53, so they are divided and multiplied a word at a time: dates must work without BigInt.
function getTicks(
  view: DataView,
  pos: number,
  littleEndian: boolean,
  kind?: number,
  offset?: number,
): Timestamp | undefined {
  const high = view.getUint32(littleEndian ? pos + 4 : pos, littleEndian);
  const rest = (high % TICKS_PER_MS) * WORD_RANGE + view.getUint32(littleEndian ? pos : pos + 4, littleEndian);
  const clock = Math.floor(high / TICKS_PER_MS) * WORD_RANGE + Math.floor(rest / TICKS_PER_MS) - DOTNET_EPOCH_MS;
  if (clock < DOTNET_END_MS)
    return new Timestamp(clock - (offset ?? 0) * 60000, (rest % TICKS_PER_MS) * 100, offset, kind);
}

function putTicks(view: DataView, pos: number, { ms, nanos, offset = 0 }: Timestamp): void {
  const clock = ms + offset * 60000 + DOTNET_EPOCH_MS;
  if (clock < 0 || clock >= DOTNET_EPOCH_MS + DOTNET_END_MS) outOfRange("a date in the years 1 to 9999", ms);
  const rest = (clock % WORD_RANGE) * TICKS_PER_MS + Math.floor(nanos / 100);
  view.setUint32(pos, Math.floor(clock / WORD_RANGE) * TICKS_PER_MS + Math.floor(rest / WORD_RANGE));
  view.setUint32(pos + 4, rest);
}

function getDecimal(view: DataView, littleEndian: boolean): Decimal | undefined {
  const word = (index: number): number => view.getUint32(index * 4, littleEndian);
  const scale = (word(3) >> 16) & 0xff;
  const digits = toBigInt(`0x${[2, 1, 0].map((i) => word(i).toString(16).padStart(8, "0")).join("")}`);
  if (scale <= MAX_SCALE && !(word(3) & 0x7f00ffff))
    return new Decimal(`${word(3) >> 31 ? "-" : ""}${digits}e-${scale}`);
}

function putDecimal(view: DataView, { digits, scale, isNegative }: Decimal): void {
  const hex = toBigInt(digits).toString(16).padStart(24, "0");
  for (let i = 0; i < 3; i++) view.setUint32(8 - i * 4, parseInt(hex.slice(i * 8, i * 8 + 8), 16));
  view.setUint32(12, (+isNegative << 31) | (scale << 16));
}

/** The C# value in an extension, or `undefined` if it holds none. A date with no zone is taken as UTC. */
export function decodeDotNet(
  code: number,
  data: Uint8Array,
  littleEndian: boolean,
): Timestamp | Decimal | Guid | undefined {
  const view = viewOf(data);
  if (littleEndian && code === OLD_DATE_TIME && data.length === 8) return getTicks(view, 0, true, KIND_UTC);
  if (data.length !== 16) return undefined;
  if (littleEndian) return code === OLD_DECIMAL ? getDecimal(view, true) : undefined;
  if (code === DATE_TIME) return data[0] <= 2 ? getTicks(view, 1, false, data[0]) : undefined;
  if (code === DECIMAL) return getDecimal(view, false);
  if (code === GUID) return Guid.fromBytes(swapGuid(data));
  const offset = (view.getInt32(8) * WORD_RANGE + view.getUint32(12)) / TICKS_PER_MINUTE;
  const isOffset = code === DATE_TIME_OFFSET && Number.isInteger(offset) && Math.abs(offset) <= MAX_OFFSET_MINUTES;
  return isOffset ? getTicks(view, 0, false, KIND_UTC, offset) : undefined;
}

/** The C# extension for a timestamp, Decimal or Guid; any other value unchanged. */
export function encodeDotNet(value: unknown): unknown {
  if (value instanceof Guid) return new MsgPackExtension(GUID, swapGuid(value.toBytes()));
  const data = new Uint8Array(16);
  const view = viewOf(data);
  if (value instanceof Decimal) {
    putDecimal(view, value);
    return new MsgPackExtension(DECIMAL, data);
  }
  if (!(value instanceof Timestamp)) return value;
  if (value.offset === undefined) {
    data[0] = value.kind ?? KIND_UTC;
    putTicks(view, 1, value);
    return new MsgPackExtension(DATE_TIME, data);
  }
  putTicks(view, 0, value);
  putInt64(view, 8, value.offset * TICKS_PER_MINUTE);
  return new MsgPackExtension(DATE_TIME_OFFSET, data);
}
