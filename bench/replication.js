// A room of 1,000 entities, beside @colyseus/schema. Usage: npm run bench:net
import { Decoder, Encoder, schema, StateView, t as field } from "@colyseus/schema";
import { deepStrictEqual } from "node:assert";
import { ReplicationReceiver, ReplicationSender } from "twinpack/net";
import { SchemaEntity, toSchemaEntity } from "./colyseus-schema.js";
import { useManyTypes } from "./many-types.js";
import { formatTime, median, table, timeInterleaved } from "./measure.js";
import { Entity, makeSnapshot, plainSnapshot, Snapshot } from "./snapshot.js";

const ENTITIES = 1000;
Encoder.BUFFER_SIZE = 1 << 20;

/** Moves `count` entities: others in each tick, unless all move. */
function move(state, count) {
  const tick = ++state.tick;
  for (let i = 0; i < count; i++) {
    const { position } = state.entities[(i * (ENTITIES / count) + tick) % ENTITIES];
    position.x = Math.fround(position.x + 0.25);
    position.y = Math.fround(position.y - 0.5);
    position.z = Math.fround(position.z + 1);
  }
}

const sees = (id, client) => (id + client * 20) % ENTITIES < 250;

/** Each `tick()` makes the changes and every client's packet, and returns that of a client with the median lag. */
function ours({ moved, lag, clients, hasViews }) {
  const state = makeSnapshot(1, ENTITIES);
  const sender = new ReplicationSender(Snapshot);
  const receiver = new ReplicationReceiver(Snapshot);
  if (hasViews) sender.restrict(Entity, ({ id }, client) => sees(id, client));
  const tick = () => {
    move(state, moved);
    const sequence = sender.update(state);
    const packets = [];
    for (let client = 0; client < clients; client++) {
      sender.acknowledge(client, Math.max(0, sequence - 1 - (client % lag)));
      packets.push(sender.packetFor(client));
    }
    return packets[lag >> 1];
  };
  const expected = () =>
    plainSnapshot({ ...state, entities: state.entities.filter(({ id }) => !hasViews || sees(id, 0)) });
  return {
    tick,
    receive: (packet) => receiver.receive(packet),
    check: () => deepStrictEqual(plainSnapshot(receiver.state), expected()),
  };
}

/** It needs a reliable link, so it has no lag, and one patch serves all clients unless they have views. */
function theirs({ moved, clients, hasViews }) {
  const entities = field.array(SchemaEntity);
  const State = schema({ tick: field.uint32(), entities: hasViews ? entities.view() : entities }, "State");
  const state = new State({ tick: 1000 });
  for (const entity of plainSnapshot(makeSnapshot(1, ENTITIES)).entities) state.entities.push(toSchemaEntity(entity));
  const [encoder, decoder] = [new Encoder(state), new Decoder(new State())];
  const views = Array.from({ length: hasViews ? clients : 0 }, (_, client) => {
    const view = new StateView();
    for (const entity of state.entities) if (sees(entity.id, client)) view.add(entity);
    return view;
  });
  const tick = () => {
    move(state, moved);
    const cursor = { offset: 0 };
    const shared = encoder.encode(cursor);
    const { offset } = cursor;
    const packets = views.map((view) => encoder.encodeView(view, offset, cursor));
    encoder.discardChanges();
    return (packets[0] ?? shared).slice();
  };
  const check = () => deepStrictEqual(decoder.state.entities.length, hasViews ? 250 : ENTITIES);
  return { tick, receive: (packet) => decoder.decode(packet), check };
}

/** The median time to receive a packet. The two take turns, 50 packets at a time. */
function timeReceiving(rooms) {
  const times = rooms.map(() => []);
  for (let round = 0; round < 30; round++)
    rooms.forEach(({ tick, receive }, i) => {
      const packets = Array.from({ length: 50 }, tick);
      const start = performance.now();
      for (const packet of packets) receive(packet);
      times[i].push((performance.now() - start) / 50);
    });
  return times.map((all) => median(all.slice(10)));
}

useManyTypes();
const cases = [1, 8].flatMap((lag) => [100, 1000].map((moved) => ({ moved, lag, clients: 64 })));
const rows = [...cases, ...[100, 1000].map((moved) => ({ moved, lag: 1, clients: 50, hasViews: true }))].map(
  (settings) => {
    const rooms = [ours(settings), theirs(settings)];
    const client = timeReceiving(rooms);
    for (const { check } of rooms) check();
    const sizes = rooms.map(({ tick }) => tick().length);
    const server = timeInterleaved(rooms.map(({ tick }) => tick));
    const cell = ([own, other]) => `${(other / own).toFixed(2)}× (${formatTime(own)})`;
    return [
      settings.moved,
      settings.lag > 1 ? "1 to 8" : 1,
      settings.hasViews ? "250 each" : "no",
      cell(server),
      cell(client),
      sizes.join(" / "),
    ];
  },
);
console.log(table(["moved per tick", "lag in ticks", "views", "server", "client", "bytes: ours / theirs"], rows));
