// A save from a game's first release, loaded by its third.
import { dataContract, dataMember, t } from "twinpack";
import { memoryStorage, SaveFormat, SaveStore } from "twinpack/save";

const storage = memoryStorage();

// Version 1 had coins, and items that were only names.
const WorldV1 = t.object({ coins: t.int32, items: t.array(t.string) });
const firstRelease = new SaveStore(new SaveFormat(WorldV1), storage);
await firstRelease.save("slot1", { coins: 30, items: ["Rope", "Axe"] });

// Version 2 renamed the coins. Version 3 made classes of the items.
@dataContract("Item")
class Item {
  @dataMember(t.string) name = "";
}

@dataContract("Weapon")
class Weapon extends Item {
  @dataMember(t.int32) damage = 5;
}

class World {
  @dataMember(t.int32) gold = 0;
  @dataMember(t.array(Item)) items: Item[] = [];
}

const format = new SaveFormat(World, {
  version: 3,
  migrations: {
    2: ({ coins, ...rest }) => ({ ...rest, gold: coins }),
    3: (v2) => ({
      ...v2,
      items: v2.items.map((name: string) => ({ _type: name === "Axe" ? "Weapon" : "Item", name })),
    }),
  },
});
const thirdRelease = new SaveStore(format, storage);

const result = await thirdRelease.load("slot1");
if (result.status !== "ok") throw new Error(`The slot is ${result.status}`);
console.log(`Loaded ${result.value.gold} gold; the axe is a Weapon: ${result.value.items[1] instanceof Weapon}`);

await thirdRelease.save("slot1", result.value);
console.log(`To the first release, the slot is now ${(await firstRelease.load("slot1")).status}`);
