import { dataContract, dataMember, Guid, t, Vector3 } from "../../src/index.js";
import { make } from "./paths.js";

@dataContract({ name: "Item", aliases: ["OldItem"] })
export class Item {
  @dataMember(t.string) name = "";
}

@dataContract("Weapon")
export class Weapon extends Item {
  @dataMember(t.float64) damage = 0;
}

@dataContract("Player")
export class Player {
  @dataMember(Guid) id = Guid.empty;
  @dataMember(t.int32) level = 1;
  @dataMember(Vector3) position = new Vector3();
  @dataMember(t.array(Item)) inventory: Item[] = [];
  @dataMember(t.map(t.string, t.int32)) stats = new Map();
  @dataMember(Date) savedAt = new Date(0);
  @dataMember(t.bytes) fog = new Uint8Array(0);
  @dataMember(t.int64) score = 0n;
  @dataMember(t.optional(t.string)) title?: string;
}

export function samplePlayer(): Player {
  return make(Player, {
    id: Guid.parse("3f2504e0-4f89-41d3-9a0c-0305e82c3301"),
    level: 300,
    position: new Vector3(1.5, -2, 0.1),
    inventory: [make(Item, { name: "Rope" }), make(Weapon, { name: "Épée 🐉", damage: 12.5 })],
    stats: new Map(Object.entries({ hp: 70000, luck: -5 })),
    savedAt: new Date("2024-02-29T12:34:56.789Z"),
    fog: Uint8Array.of(0, 1, 254, 255),
    score: 2n ** 53n + 1n,
  });
}
