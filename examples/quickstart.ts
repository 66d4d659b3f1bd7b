import { deepStrictEqual } from "node:assert";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { dataContract, dataMember, Guid, t, Vector3 } from "twinpack";
import { readFile, writeFile } from "twinpack/node";

@dataContract("Item")
class Item {
  @dataMember(t.string) name = "";
}

@dataContract("Weapon")
class Weapon extends Item {
  @dataMember(t.float64) damage = 0;
}

@dataContract("Player")
class Player {
  @dataMember(Guid) id = Guid.empty;
  @dataMember(Vector3) position = new Vector3();
  @dataMember(t.array(Item)) inventory: Item[] = [];
  @dataMember(t.map(t.string, t.int32)) stats = new Map<string, number>();
  @dataMember(Date) savedAt = new Date();
}

const player = new Player();
player.id = Guid.newGuid();
player.position = new Vector3(1.5, -2, 300.25);
player.inventory.push(Object.assign(new Item(), { name: "Rope" }));
player.inventory.push(Object.assign(new Weapon(), { name: "Axe", damage: 12.5 }));
player.stats.set("hp", 70).set("luck", -5);

const folder = await mkdtemp(join(tmpdir(), "twinpack-"));
for (const [format, name] of [
  ["JSON", "player.json"],
  ["MessagePack", "player.msgpack"],
]) {
  const path = join(folder, name);
  await writeFile(path, player, Player);
  const loaded = await readFile(path, Player);
  deepStrictEqual(loaded, player);
  const classes = loaded.inventory.map((item) => item.constructor.name).join(" and ");
  console.log(`${format}: saved ${(await stat(path)).size} bytes, loaded an equal Player with ${classes}`);
}
await rm(folder, { recursive: true });
