import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { seededRandom } from "../../bench/random.js";
import { clone, defineContract, t, Vector3 } from "../../src/index.js";
import { ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { runs, typedValues } from "../support/arbitraries.js";
import { make } from "../support/paths.js";

/** Loses, repeats and delays what is sent. `run(now)` delivers what is due. */
function lossyLink(random) {
  let inFlight: [number, () => void][] = [];
  let time = 0;
  return {
    isPerfect: false,
    send(deliver, longest = 6) {
      if (this.isPerfect) return deliver();
      for (let copies = random() < 0.3 ? 0 : 1 + +(random() < 0.3); copies > 0; copies--)
        inFlight.push([time + Math.floor(random() * longest), deliver]);
    },
    run() {
      const due = inFlight.filter(([at]) => at <= time);
      inFlight = inFlight.filter(([at]) => at > time);
      time++;
      for (const [, deliver] of due) deliver();
    },
  };
}

describe("a replica over a lossy link", () => {
  for (const codegen of [true, false]) {
    it(`has exactly the state of its sequence number, for random types (codegen ${codegen})`, () => {
      fc.assert(
        fc.property(typedValues(4), fc.nat(), ({ type: inner, values }, seed) => {
          const random = seededRandom(seed);
          const pick = () => values[Math.floor(random() * values.length)];
          const type = t.object({ one: inner, many: t.array(inner) });
          const [sender, receiver] = [
            new ReplicationSender(type, { codegen, history: 5 }),
            new ReplicationReceiver(type, { codegen }),
          ];
          const link = lossyLink(random);
          const sent: unknown[] = [];
          const state = { one: pick(), many: [] as unknown[] };
          for (let tick = 0; tick < 30; tick++) {
            if (random() < 0.5) state.one = pick();
            if (random() < 0.5)
              state.many.splice(Math.floor(random() * 4), +(random() < 0.5), ...(random() < 0.7 ? [pick()] : []));
            sent[sender.update(state)] = clone(state, type);
            // Other clients' packets leave their encodings for this one's to reuse.
            for (const lag of [1, 3]) {
              sender.acknowledge(lag, Math.max(0, sender.sequence - lag));
              sender.packetFor(lag);
            }
            const [packet, { acknowledgement }] = [sender.packetFor(0), receiver];
            link.send(() => receiver.receive(packet) && deepStrictEqual(receiver.state, sent[receiver.sequence]));
            link.send(() => sender.acknowledge(0, acknowledgement));
            link.run();
          }
        }),
        runs(120),
      );
    });

    class Unit {
      id = 0;
      team = 0;
      position = new Vector3();
      hand: string[] = [];
      cargo: Unit[] = [];
    }
    defineContract(Unit, {
      members: {
        id: t.uint32,
        team: t.uint8,
        position: Vector3,
        hand: t.array(t.string),
        cargo: t.array(Unit, { id: "id" }),
      },
    });
    const World = t.object({ units: t.array(Unit, { id: "id" }), byName: t.map(t.string, Unit), fog: Uint16Array });
    const isNear = (unit, client) => (unit.position.x + client) % 3 > 0;
    const seenBy = (client, world) => {
      const copy: any = clone(world, World);
      const filter = (units) =>
        units
          .filter((unit) => isNear(unit, client))
          .map((unit) =>
            Object.assign(unit, { cargo: filter(unit.cargo), hand: unit.team === client ? unit.hand : [] }),
          );
      return {
        ...copy,
        units: filter(copy.units),
        byName: new Map([...copy.byName].filter(([, unit]: any) => filter([unit]).length)),
      };
    };

    it(`converges through views, restarts, predictions and sprites, and its events agree (codegen ${codegen})`, () => {
      fc.assert(
        fc.property(fc.nat(), (seed) => {
          const random = seededRandom(seed);
          const below = (limit) => Math.floor(random() * limit);
          const link = lossyLink(random);
          const start = () =>
            new ReplicationSender<any, number>(World, { codegen, history: 8 })
              .restrict(Unit, isNear)
              .restrict(Unit, "hand", (unit, client) => unit.team === client);
          let sender = start();
          let lastId = 0;
          const spawn = () =>
            make(Unit, { id: ++lastId, team: below(2), position: new Vector3(below(3)), hand: ["a"] });
          const world = { units: [] as Unit[], byName: new Map<string, Unit>(), fog: new Uint16Array(9) };
          const unitsIn = (state) =>
            [...state.units, ...state.byName.values()].flatMap((unit) => [unit, ...unit.cargo]);
          const clients = [0, 1].map(() => {
            const client = { receiver: new ReplicationReceiver<any>(World, { codegen }), alive: new Set<any>() };
            client.receiver.onAdd(Unit, (unit) => deepStrictEqual(client.alive.size + 1, client.alive.add(unit).size));
            client.receiver.onRemove(Unit, (unit) => deepStrictEqual(client.alive.delete(unit), true));
            return client;
          });
          for (let tick = 0; tick < 150; tick++) {
            link.isPerfect = tick >= 125;
            if (tick < 100 && random() < 0.03) sender = start();
            const any = unitsIn(world)[below(unitsIn(world).length)] ?? spawn();
            const changes = [
              () => world.units.splice(below(9), 0, spawn()),
              () => world.units.splice(below(9), 1),
              () => world.units.splice(below(9), 0, ...world.units.splice(below(9), 1)),
              () => world.byName.set(`n${below(4)}`, spawn()).delete(`n${below(9)}`),
              () =>
                world.units[0]?.cargo.length > 2 ? world.units[0].cargo.shift() : world.units[0]?.cargo.push(spawn()),
              () => any.position.x++,
              () => (any.team = below(2)),
              () => any.hand.push(`card${tick}`),
              () => (world.fog[below(9)] = tick),
              () => (world.fog = Uint16Array.from({ length: below(20) }, (_, i) => world.fog[i] ?? 1)),
            ];
            for (let i = 0; i < 3 && tick < 120; i++) changes[below(changes.length)]();
            sender.update(world);
            clients.forEach(({ receiver, alive }, client) => {
              const [packet, expected, { acknowledgement, state }] = [
                sender.packetFor(client),
                seenBy(client, world),
                receiver,
              ];
              const own = state && unitsIn(state).find((unit) => unit instanceof Unit);
              const tamperings = [
                () => (own.position.y += 0.5),
                () => (own.position = null),
                () => (own.team = "x"),
                () => state.units.pop(),
                () => state.byName.clear(),
                () => state.fog.fill(7),
                () => (own.sprite = { own }),
              ];
              if (own?.position && tick < 125) tamperings[below(tamperings.length)]();
              const receive = () => {
                if (!receiver.receive(packet)) return;
                deepStrictEqual(clone(receiver.state, World), expected);
                deepStrictEqual(
                  [alive.size, unitsIn(receiver.state).every((unit) => alive.has(unit))],
                  [unitsIn(expected).length, true],
                );
              };
              link.send(receive, random() < 0.05 ? 40 : 6);
              link.send(() => sender.acknowledge(client, acknowledgement));
            });
            link.run();
          }
          clients.forEach(({ receiver }, client) =>
            deepStrictEqual(clone(receiver.state, World), seenBy(client, world)),
          );
        }),
        runs(25),
      );
    });
  }
});
