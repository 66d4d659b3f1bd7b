// A model with most of what C# has a form for.
import { DateTimeOffset, Decimal, defineContract, Guid, t, TimeSpan, Vector3 } from "twinpack";
import { SaveFormat } from "twinpack/save";

export const Rarity = t.enum({ Common: 0, Epic: 10 });
export class Item {
  name = "C:\\rope\\";
  rarity = 10;
}
export class Sword extends Item {
  edge = 3;
}
export class Save {}
defineContract(Item, { name: "Realm.Item", members: { name: t.string, rarity: Rarity } });
defineContract(Sword, { name: "Realm.Sword", members: { edge: t.float32 } });
defineContract(Save, {
  name: "Realm.Save",
  members: {
    gold: t.int32,
    bag: t.array(Item),
    held: t.nullable(Item),
    class: t.literal("mage", "thief"),
    "max hp": t.optional(t.uint16),
    seed: t.uint64,
    ratio: t.float64,
    price: Decimal,
    id: Guid,
    days: t.array(Date),
    until: DateTimeOffset,
    played: TimeSpan,
    at: Vector3,
    slots: t.map(t.int32, t.string),
    loot: t.map(Rarity, t.int16),
    seen: t.set(t.string),
    fog: t.bytes,
    settings: t.object({ volume: t.float32, guild: t.nullable(t.int32) }),
  },
});
export const saves = new SaveFormat(Save);

export function sample() {
  const held = new Sword();
  return Object.assign(new Save(), {
    gold: 7,
    bag: [held, new Item()],
    held,
    class: "mage",
    seed: 2n ** 64n - 1n,
    ratio: 0.1,
    price: new Decimal("12.50"),
    id: new Guid("01234567-89ab-cdef-0123-456789abcdef"),
    days: [new Date("2025-07-04T10:20:30.456Z"), new Date(0)],
    until: DateTimeOffset.parse("2025-07-04T10:20:30.456+05:30"),
    played: TimeSpan.fromSeconds(90000.5),
    at: new Vector3(1.5, -2, 0.25),
    slots: new Map([[-4, "Zoë 🐉"]]),
    loot: new Map([[10, 2]]),
    seen: new Set(["intro"]),
    fog: Uint8Array.of(1, 255),
    settings: { volume: 0.75, guild: null },
  });
}
