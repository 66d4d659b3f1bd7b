// A game written against the first release. It must never change: `node program.js FOLDER` prints the same with every
// later one. It loads the files in FOLDER, and first makes those that are missing.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as twinpack from "twinpack";
import { MsgpackrBridge } from "twinpack/msgpackr";
import { DeltaCodec, Protocol, ReplicationReceiver, ReplicationSender } from "twinpack/net";
import { readFile } from "twinpack/node";
import { memoryStorage, SaveFormat, SaveStore } from "twinpack/save";

const { clone, Decimal, defineContract, Guid, Json, MsgPack, SerializationContext, t, Vector3 } = twinpack;

class Item {
  name = "";
  count = 1;
}
class Sword extends Item {
  edge = 0.5;
}
class Money {
  constructor(cents) {
    this.cents = cents;
  }
}
class Hero {
  id = 0;
  at = new Vector3();
  bag = [];
  mood = 0;
  title = undefined;
}
class Notes {
  seen = new Set();
  extra = {};
}
class MoneySerializer extends twinpack.TypeSerializer {
  type = Money;
  serialize(writer, value) {
    writer.writeInteger(value.cents);
  }
  deserialize(reader) {
    return new Money(reader.readNumber());
  }
}
defineContract(Item, { name: "Item", members: { name: t.string, count: { type: t.uint16, aliases: ["n"] } } });
defineContract(Sword, { name: "Sword", members: { edge: t.float32 } });
defineContract(Hero, {
  members: {
    id: t.uint32,
    at: t.vector(Vector3, t.float32),
    bag: t.array(Item),
    mood: t.enum({ Calm: 0, Angry: 1 }),
    title: t.optional(t.string),
  },
});
const World = t.object({
  heroes: t.array(Hero, { id: "id" }),
  scores: t.map(t.string, t.int64),
  flags: t.record(t.boolean),
  shape: t.union("kind", { circle: t.object({ r: t.number }), box: t.object({ w: t.number }) }),
  tiles: Uint16Array,
  notes: Notes,
  purse: Money,
  started: Date,
  owner: Guid,
  price: Decimal,
});
const context = new SerializationContext().register(new MoneySerializer());

function world(tick) {
  const bag = [Object.assign(new Item(), { name: "玉 🗡" }), Object.assign(new Sword(), { count: tick })];
  return {
    heroes: [1, 2, 3]
      .slice(tick % 2)
      .map((id) => Object.assign(new Hero(), { id, at: new Vector3(tick, id, 0.5), bag, mood: id % 2 })),
    scores: new Map([["b", 2n ** 60n + BigInt(tick)]]),
    flags: { [`door${tick}`]: true },
    shape: tick % 2 ? { kind: "circle", r: 0.1 } : { kind: "box", w: tick },
    tiles: Uint16Array.of(1, tick, 300),
    notes: Object.assign(new Notes(), { seen: new Set([tick]), extra: { when: new Date(5), n: NaN }, late: 1 }),
    purse: new Money(tick),
    started: new Date(1e12),
    owner: new Guid("6f9619ff-8b86-d011-b42d-00c04fc964ff"),
    price: new Decimal("1.50"),
  };
}

const pathOf = (name) => join(process.argv[2], name);
function stored(name, make) {
  if (!existsSync(pathOf(name))) writeFileSync(pathOf(name), make());
  return readFileSync(pathOf(name));
}
const show = (name, value) => console.log(name, Json.serialize(value, World, { context }));

for (const [name, more] of Object.entries({
  plain: {},
  compact: { layout: "compact" },
  shared: { references: "preserve" },
  named: { naming: "PascalCase", typeInformation: "always", enums: "name", dateFormat: "microsoft" },
})) {
  const options = { context, ...more };
  for (const [extension, format] of Object.entries({ json: Json, msgpack: MsgPack })) {
    const file = `${name}.${extension}`;
    const bytes = stored(file, () => format.serialize(world(1), World, options));
    show(file, await readFile(pathOf(file), World, options));
    console.log(bytes.equals(Buffer.from(format.serialize(world(1), World, options))));
  }
}

const save = stored("old.save", () => new SaveFormat(World, { context, compress: true }).encode(world(2)));
const migrations = { 2: (data) => ({ ...data, purse: data.purse * 100 }) };
const format = new SaveFormat(World, { context, version: 2, migrations });
const store = new SaveStore(format, memoryStorage());
await store.save("a", format.decode(save), { summary: "Mill" });
show("save", (await store.load("a")).value);
console.log(JSON.stringify(await store.list()), (await store.load("b")).status);

const delta = new DeltaCodec(World, { context });
const replica = clone(world(1), World, { context });
delta.apply(
  replica,
  stored("1-2.patch", () => delta.diff(world(1), world(2))),
);
show("patch", replica);

const sender = new ReplicationSender(World, { context, history: 8 });
const [ofFiles, live] = [1, 2].map(() => new ReplicationReceiver(World, { context, history: 8 }));
for (let tick = 1; tick <= 4; tick++) {
  sender.update(world(tick));
  console.log(ofFiles.receive(stored(`${tick}.replication`, () => sender.packetFor("ada"))));
  console.log(live.receive(sender.packetFor("ada")), live.receive(sender.packetFor("ada")));
  if (tick !== 2) sender.acknowledge("ada", live.acknowledgement);
  show("stored packet", ofFiles.state);
  show("live packet", live.state);
}

const protocol = new Protocol({ 1: Hero, 2: World }, { context });
show("message", protocol.decode(stored("2.packet", () => protocol.encode({ type: 2, value: world(3) }))).value);
console.log(protocol.fingerprint);
console.log(new MsgpackrBridge().deserialize(new MsgpackrBridge().serialize([new Sword()]))[0] instanceof Sword);
for (const text of ['{"n":-1}', '{"_type":"Axe"}', '{"name":', "{name:'lenient',}"]) {
  const { value, error } = Json.tryDeserialize(text, Item);
  console.log(value?.name, error?.code, error?.path, error?.line, error?.column);
}
