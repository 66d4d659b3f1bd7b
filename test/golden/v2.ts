// What test/fixtures/v2 holds: the wire forms that came after format version 1. Never change a value here.

import { messagePackCSharp, newtonsoft } from "../../src/dotnet/index.js";
import { defineContract, Json, MsgPack, t, Vector3 } from "../../src/index.js";
import { ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { SocketParser } from "../../src/adapters/socket-io.js";
import { checkLocks } from "../../src/tools/check.js";
import { lockOf, lockText } from "../../src/tools/lock.js";
import { modelOf } from "../../src/tools/model.js";
import { make } from "../support/paths.js";

class Unit {
  id = 0;
  position = new Vector3();
  orders = "";
}
class Hero extends Unit {
  title: string | undefined = undefined;
}
defineContract(Unit, {
  name: "V2.Unit",
  members: { id: t.uint32, position: t.vector(Vector3, t.float32), orders: t.string },
});
defineContract(Hero, { name: "V2.Hero", assembly: "Game.Core", members: { title: t.optional(t.string) } });

const World = t.object({
  units: t.array(Unit, { id: "id" }),
  byName: t.map(t.string, t.int32),
  fog: Uint16Array,
  tiles: t.array(t.uint8),
  health: t.quantized(0, 1, 8),
  since: t.nullable(Date),
  extra: t.any,
});

/** The state of a tick. With `isSeen`, only what the client may see. */
function world(tick, isSeen = false) {
  const units = [1, 2, 3, 4]
    .filter((id) => id !== tick)
    .map((id) =>
      make(id % 2 ? Unit : Hero, {
        id,
        position: new Vector3(id === 4 ? Math.min(tick, 2) : id),
        orders: isSeen && tick > 2 ? "" : "go",
      }),
    );
  return {
    units: isSeen ? units.filter(({ id }) => id !== 1) : units,
    byName: new Map([
      [`key${tick}`, -tick],
      ["kept", 70000],
    ]),
    fog: Uint16Array.from({ length: 9 }, (_, i) => (i === 7 ? tick : i)),
    tiles: [1, tick, 3],
    health: tick % 2,
    since: tick > 1 ? new Date(1e12) : null,
    extra: { list: [1, "a"], nested: [{ tick }] },
  };
}

/** A full state, and then two packets from it. */
function replicationPackets() {
  const sender = new ReplicationSender(World)
    .restrict(Unit, ({ id }) => id !== 1)
    .restrict(Unit, "orders", () => sender.sequence < 3);
  const packets = [1, 2, 3].map((tick) => {
    sender.update(world(tick));
    const packet = sender.packetFor(0);
    sender.acknowledge(0, 1);
    return [...packet];
  });
  return JSON.stringify(packets.map((packet) => Buffer.from(packet).toString("hex")));
}

function receive(text) {
  const receiver = new ReplicationReceiver(World);
  for (const packet of JSON.parse(text)) receiver.receive(Buffer.from(packet, "hex"));
  return receiver.state;
}

const hero = () => make(Hero, { id: 2, orders: "wait ".repeat(20), title: "Sir" });
const Mixed = t.object({ thing: t.keyedUnion({ 5: Hero }), either: t.array(t.oneOf(t.string, t.number, Date)) });
const mixed = () => ({ thing: hero(), either: ["a", NaN, new Date(0)] });
const Link = t.object({ next: t.nullable(t.lazy((): any => Link)) });
const chain = () => Array.from({ length: 600 }).reduce((next) => ({ next }), null);
const both = (format, type, value, options?) => ({
  value,
  write: () => format.serialize(value(), type, options),
  read: (bytes) => format.deserialize(bytes, type, options),
});
const shared = () => ((it) => [it, it])(hero());
const parser = new SocketParser({ spawn: [Unit] });
const lock = () => lockOf(modelOf({ World, Mixed }));

export const GOLDEN_V2: Record<string, any> = {
  // Each run of a sender has another epoch.
  "packets.replication.json": {
    value: () => world(3, true),
    isWrittenAlike: false,
    write: replicationPackets,
    read: receive,
  },
  "unions.json": both(Json, Mixed, mixed),
  "unions.msgpack": both(MsgPack, Mixed, mixed, { layout: "compact" }),
  "deep-graph.json": both(Json, Link, chain, { references: "preserve" }),
  "deep-graph.msgpack": both(MsgPack, Link, chain, { references: "preserve" }),
  "gamedevware-union.json": both(Json, t.union("kind", { Hero }), () => make(Hero, { orders: "C:\\" }), {
    dialect: "gamedevware",
  }),
  "newtonsoft.json": both(newtonsoft({ typeNames: "auto", references: "preserve" }), t.array(Unit), shared),
  "lz4-block.msgpack": both(messagePackCSharp({ compression: "lz4Block" }), Hero, hero),
  "lz4-block-array.msgpack": both(messagePackCSharp({ compression: "lz4BlockArray" }), Hero, hero),
  "typeless.msgpack": both(messagePackCSharp(), t.any, hero),
  "event.socket-io": {
    value: () => ["spawn", hero()],
    write: () => new parser.Encoder().encode({ type: 2, nsp: "/", data: ["spawn", hero()] })[0],
    read(bytes) {
      let data;
      const decoder: any = new parser.Decoder();
      decoder.on("decoded", (packet) => (data = packet.data));
      decoder.add(bytes);
      return data;
    },
  },
  "model.lock": {
    value: () => [],
    write: () => lockText(lock()),
    read: (bytes) => checkLocks(JSON.parse(bytes), lock()),
  },
};
