import { MAX_EXACT } from "../../core/numbers.js";
import { getOwn, isObject, setOwn } from "../../core/properties.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { ZERO } from "../../json/characters.js";
import type { JsonReader } from "../../json/reader.js";
import { PlainReader } from "../../plain/reader.js";
import type { HostRules, HostSlot } from "./converter.js";

/** Where a container of the parsed data begins in the text, and where each of its values does. */
interface Places {
  readonly start: number;
  readonly values: Record<string | number, number>;
}

/** One text that `JSON.parse` has read. What the host may have got wrong is read again from its place in the text. */
export class HostReading implements HostRules {
  readonly checksText: boolean = false;
  private places: Map<unknown, Places> | undefined = undefined;
  private hasLongIntegers: boolean | undefined = undefined;
  private scalars: PlainReader | undefined = undefined;

  constructor(
    readonly reader: JsonReader,
    private readonly data: unknown,
  ) {}

  /** The host rounds an integer of many digits. */
  takesLarge(value: number): boolean {
    return isFinite(value) && !(this.hasLongIntegers ??= hasLongInteger(this.reader.text));
  }

  /** The reader, moved to one value of a container at this depth, or without a key to the container itself. */
  at(container: unknown, key: string | number | undefined, depth: number): JsonReader {
    const { reader } = this;
    if (!this.places) {
      reader.pos = reader.depth = 0;
      this.findPlaces((this.places = new Map()), this.data);
    }
    const { start, values } = this.places.get(container) as Places;
    reader.pos = key === undefined ? start : values[key];
    reader.depth = depth;
    return reader;
  }

  /** What the serializer makes of text or an integer. */
  scalar(serializer: TypeSerializer, data: unknown): unknown {
    if (typeof data !== "string" && !Number.isSafeInteger(data)) return undefined;
    return serializer.deserialize((this.scalars ??= new PlainReader(this.reader.context, data)).reset(data));
  }

  private findPlaces(places: Map<unknown, Places>, data: unknown): void {
    const { reader } = this;
    const kind = reader.peek();
    if ((kind !== "array" && kind !== "object") || !isObject(data)) return reader.skip();
    const values: Places["values"] = kind === "array" ? [] : Object.create(null);
    places.set(data, { start: reader.pos, values });
    const visit = (key: string | number): void => {
      setOwn(values, String(key), reader.pos);
      this.findPlaces(places, getOwn(data, String(key)));
    };
    if (kind === "array") reader.readArray(visit);
    else reader.readObject(visit);
  }
}

/** Whether the digits of 2^53 or more stand anywhere but in a fraction. Any such run has two at multiples of eight. */
function hasLongInteger(text: string): boolean {
  const isDigit = (pos: number): boolean => (text.charCodeAt(pos) - ZERO) >>> 0 < 10;
  for (let pos = 8, { length } = text; pos < length; pos += 8) {
    if ((text.charCodeAt(pos) - ZERO) >>> 0 > 9) pos += 8;
    else if ((text.charCodeAt(pos - 8) - ZERO) >>> 0 < 10) {
      let start = pos - 8;
      while (start && (text.charCodeAt(start - 1) - ZERO) >>> 0 < 10) start--;
      if (text[start - 1] !== "." && Number(/^\d*/.exec(text.slice(start, start + 17))) >= MAX_EXACT) return true;
      // A long fraction is walked once.
      if (pos - start > 32) for (pos -= 8; isDigit(pos);) pos++;
    }
  }
  return false;
}

/** The value of a slot, for the data that `container`, at this depth, has under `key`. */
export function fromData(
  slot: HostSlot<HostReading>,
  data: unknown,
  host: HostReading,
  depth: number,
  container: unknown,
  key: string | number,
): unknown {
  const value = tryFromData(slot, data, host, depth);
  return value === undefined ? slot.serializer.deserialize(host.at(container, key, depth)) : value;
}

/** Like {@link fromData}, but gives `undefined` where the text is needed. */
export function tryFromData(slot: HostSlot<HostReading>, data: unknown, host: HostReading, depth: number): unknown {
  if (typeof data === "number") {
    if (slot.float === "float32") return data < MAX_EXACT && data > -MAX_EXACT ? Math.fround(data) : undefined;
    if (slot.float) return (data < MAX_EXACT && data > -MAX_EXACT) || host.takesLarge(data) ? data : undefined;
    if (data >= slot.min && data <= slot.max && Math.floor(data) === data && (data !== 0 || 1 / data > 0)) return data;
  } else if (typeof data === "string") {
    if (slot.takesString || slot.names.includes(data)) return data;
  } else if (data === null) return slot.takesNull ? null : undefined;
  else if (typeof data === "boolean" && slot.takesBoolean) return data;
  return slot.convert(data, host, depth);
}
