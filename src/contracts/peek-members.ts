import { VALUE_KEY } from "../core/envelope.js";
import { at, fail } from "../core/errors.js";
import type { Fields } from "../core/properties.js";
import type { Reader } from "../core/reader.js";
import type { Member } from "../core/shape.js";
import type { ObjectModel } from "./model.js";

/**
 * Calls `use` with the members of the next object, and leaves the reader where it was. A member is read only if `use`
 * asks for it, and then goes into `taken`: reading it twice would double the time at every level of nesting.
 */
export function withMembers<T>(
  reader: Reader,
  model: ObjectModel,
  taken: Map<string | number, unknown>,
  use: (data: Fields) => T,
): T {
  const start = reader.mark();
  const data: Fields = Object.create(null);
  let isOpen = true;

  const offer = (key: string | number, member: Member | undefined): void => {
    const mark = reader.mark();
    const get = (): unknown => {
      if (taken.has(key)) return taken.get(key);
      if (!isOpen) fail("unsupported", "The data of a create function can be read only while it runs");
      reader.rewind(mark);
      try {
        const isAbsent = member && !member.nullable && typeof key === "number" && reader.tryReadNull();
        taken.set(key, isAbsent ? undefined : reader.read(member?.serializer));
      } catch (error) {
        throw at(error, member?.key.text ?? key);
      }
      return taken.get(key);
    };
    for (const name of [member?.field, member?.key.text, typeof key === "string" ? key : undefined]) {
      if (name !== undefined) Object.defineProperty(data, name, { get, enumerable: true, configurable: true });
    }
  };
  const offerSlots = (): void => reader.readArray((position) => offer(position, model.slots[position]));

  if (reader.peek() === "array") offerSlots();
  else
    reader.readObject((name) => {
      const member = model.layout.index.find(name);
      return name === VALUE_KEY.text && !member ? offerSlots() : offer(name, member);
    });
  const result = use(data);
  isOpen = false;
  reader.rewind(start);
  return result;
}
