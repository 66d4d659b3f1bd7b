// The save workload: about 1 MB of MessagePack with subclasses, maps, dates, Guids and non-ASCII text.
import { defineContract, Guid, t, Vector3 } from "twinpack";
import { seededRandom } from "./random.js";

const Rarity = { Common: 0, Rare: 1, Epic: 2 };

class Item {
  constructor() {
    this.name = "";
    this.count = 0;
    this.rarity = 0;
  }
}

class Weapon extends Item {
  constructor() {
    super();
    this.damage = 0;
    this.durability = 0;
  }
}

class Potion extends Item {
  constructor() {
    super();
    this.seconds = 0;
  }
}

class Character {
  constructor() {
    this.id = Guid.empty;
    this.name = "";
    this.level = 0;
    this.position = new Vector3();
    this.lastSeen = null;
    this.stats = null;
    this.inventory = [];
    this.note = "";
  }
}

export class World {
  constructor() {
    this.title = "";
    this.savedAt = null;
    this.characters = [];
  }
}

defineContract(Item, { name: "Item", members: { name: t.string, count: t.int32, rarity: t.enum(Rarity) } });
defineContract(Weapon, { name: "Weapon", members: { damage: t.float32, durability: t.uint8 } });
defineContract(Potion, { name: "Potion", members: { seconds: t.int32 } });
defineContract(Character, {
  members: {
    id: Guid,
    name: t.string,
    level: t.int32,
    position: t.vector(Vector3, t.float32),
    lastSeen: Date,
    stats: t.map(t.string, t.int32),
    inventory: t.array(Item),
    note: t.string,
  },
});
defineContract(World, { members: { title: t.string, savedAt: Date, characters: t.array(Character) } });

const NAMES = ["Zoë", "Björn", "龍之介", "Ярослав", "Amara", "Tomás", "민준", "Noor"];
const THINGS = ["Rope", "Iron axe", "Épée", "Healing draught", "Lantern", "火の巻物", "Bread", "Longbow"];
const NOTES = ["Met at the old mill, owes 30 gold.", "北の洞窟で待っている 🐉", "Sucht den Schlüssel zum Turm.", ""];

/** A string in one piece, as a loaded game has it. V8 keeps a joined one in parts, which halves msgpackr's write speed. */
const flat = (text) => JSON.parse(JSON.stringify(text));

export function makeWorld(scale = 1) {
  const random = seededRandom(2);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (list) => list[below(list.length)];
  const date = () => new Date(1.7e12 + below(1e10));
  const makeItem = () => {
    const item = new (pick([Item, Weapon, Potion]))();
    Object.assign(item, { name: flat(`${pick(THINGS)} +${below(50)}`), count: below(300), rarity: below(3) });
    if (item instanceof Weapon) Object.assign(item, { damage: Math.fround(random() * 90), durability: below(256) });
    if (item instanceof Potion) item.seconds = below(600);
    return item;
  };
  const makeCharacter = (_, i) =>
    Object.assign(new Character(), {
      id: Guid.fromBytes(Uint8Array.from({ length: 16 }, () => below(256))),
      name: flat(`${pick(NAMES)} ${i}`),
      level: below(100),
      position: new Vector3(...[0, 1, 2].map(() => Math.fround(random() * 1000))),
      lastSeen: date(),
      stats: new Map(["strength", "agility", "wisdom", "luck", "gold"].map((stat) => [stat, below(2000)])),
      inventory: Array.from({ length: 10 }, makeItem),
      note: pick(NOTES),
    });
  const characters = Array.from({ length: 1330 * scale }, makeCharacter);
  return Object.assign(new World(), { title: "Die Brücke", savedAt: date(), characters });
}

/** The same data as object literals: a Guid is a string, a Map an object, and a subclass has its `_type`. */
export function plainWorld(world) {
  const plainItem = ({ constructor, name, count, rarity, damage, durability, seconds }) =>
    constructor === Weapon
      ? { _type: "Weapon", name, count, rarity, damage, durability }
      : constructor === Potion
        ? { _type: "Potion", name, count, rarity, seconds }
        : { name, count, rarity };
  const characters = world.characters.map(
    ({ id, name, level, position: { x, y, z }, lastSeen, stats, inventory, note }) => ({
      id: flat(id.toString()),
      name,
      level,
      position: { x, y, z },
      lastSeen,
      stats: Object.fromEntries(stats),
      inventory: inventory.map(plainItem),
      note,
    }),
  );
  return { title: world.title, savedAt: world.savedAt, characters };
}
