// A small game that uses the core, net and save, and nothing of its host. It is compiled and run by the tests here.
import { dataContract, dataMember, Guid, Json, MsgPack, t, TimeSpan, Vector3 } from "twinpack";
import "twinpack/fast";
import { DeltaCodec, Protocol, ReplicationReceiver, ReplicationSender } from "twinpack/net";
import { SaveFormat, SaveStore, webStorage } from "twinpack/save";

declare const report: (text: string) => void;

@dataContract("Item")
class Item {
  @dataMember(t.string) name = "";
}

@dataContract("Weapon")
class Weapon extends Item {
  @dataMember(t.float32) damage = 0;
}

class Hero {
  @dataMember(Guid) id = Guid.empty;
  @dataMember(Vector3) position = new Vector3();
  @dataMember(t.array(Item)) items: Item[] = [];
  @dataMember(t.map(t.string, t.safeInt)) stats = new Map<string, number>();
  @dataMember(t.set(t.string)) seen = new Set<string>();
  @dataMember(t.bytes) fog = new Uint8Array(0);
  @dataMember(Date) since = new Date(0);
  @dataMember(TimeSpan) played = TimeSpan.zero;
  @dataMember(t.any) notes: unknown = null;
}

const hero = new Hero();
hero.id = Guid.newGuid();
hero.position.x = 0.1;
hero.items.push(Object.assign(new Weapon(), { name: "Épée 🐉 ".repeat(20), damage: 1.5 }));
hero.stats.set("gold", 5e12);
hero.seen.add("cave");
hero.fog = new Uint8Array([1, 0, 255]);
hero.since = new Date(1709210096789);
hero.played = TimeSpan.fromSeconds(90);
hero.notes = { place: new Vector3(1), tags: new Set([1]), byId: new Map([[1, "a"]]), data: new Float32Array([2]) };

function errorOf(call: () => unknown): string {
  try {
    call();
  } catch (error: any) {
    return `${error.code}: ${error.message}`;
  }
  return "no error";
}

async function play() {
  const values = new Map<string, string>();
  const host = {
    getItem: (key: string) => values.get(key) ?? "",
    setItem: (key: string, text: string) => void values.set(key, text),
    removeItem: (key: string) => void values.delete(key),
  };
  const format = new SaveFormat(Hero, { compress: true });
  await new SaveStore(format, webStorage(host)).save("Slot 1", hero);
  const upgraded = new SaveStore(
    new SaveFormat(Hero, { version: 2, migrations: { 2: (data) => data } }),
    webStorage(host),
  );
  const protocol = new Protocol({ 1: Hero });
  const delta = new DeltaCodec(Hero);
  const sender = new ReplicationSender(Hero);
  const receiver = new ReplicationReceiver(Hero);
  sender.update(hero);
  receiver.receive(sender.packetFor(1));

  const copies = [
    Json.deserialize(Json.serializeToBytes(hero, Hero), Hero),
    MsgPack.deserialize(MsgPack.serialize(hero, Hero), Hero),
    MsgPack.deserialize(MsgPack.serialize(hero, Hero, { references: "preserve" }), Hero, { references: "preserve" }),
    protocol.decoder().push(protocol.encode(hero))[0],
    delta.apply(new Hero(), delta.diff(new Hero(), hero)),
    receiver.state!,
    format.fromText(format.toText(hero)),
    (await upgraded.load((await upgraded.list())[0].slot)).value!,
  ];
  return {
    equal: copies.map(
      (copy) => copy.items[0] instanceof Weapon && Json.serialize(copy, Hero) === Json.serialize(hero, Hero),
    ),
    unityDate: MsgPack.deserialize(MsgPack.serialize(hero.since, Date, { dialect: "gamedevware" }), Date).getTime(),
    fingerprint: protocol.fingerprint,
    invalidText: errorOf(() =>
      MsgPack.deserialize(new Uint8Array(102).fill(0xff).map((byte, i) => [0xd9, 100][i] ?? byte)),
    ).split(":")[0],
    wrongType: errorOf(() => Json.deserialize('{"items":[{"name":1}]}', Hero)),
    int64: errorOf(() => Json.deserialize("9007199254740993", t.int64)),
  };
}

play().then(
  (result) => report(JSON.stringify(result)),
  (error) => report(JSON.stringify({ error: `${error} ${error.stack}` })),
);
