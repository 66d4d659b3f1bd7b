import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import { seededRandom } from "../../bench/random.js";
import { clone, Quaternion, t } from "../../src/index.js";
import { ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { failure } from "../support/paths.js";

const Unit = t.object({ id: t.uint32, hp: t.int32, x: t.quantized(0, 1, 12), facing: t.rotation() });
const World = t.object({ tick: t.uint32, units: t.array(Unit, { id: "id" }), scores: t.map(t.string, t.int32) });
const emptyWorld = () => ({ tick: 0, units: [] as any[], scores: new Map<string, number>() });

describe("replication", () => {
  for (const seed of [1, 2, 3, 4, 5]) {
    it(`converges under loss, duplication and reordering (seed ${seed})`, () => {
      const random = seededRandom(seed);
      const below = (limit) => Math.floor(random() * limit);
      const world = emptyWorld();
      const sender = new ReplicationSender(World, { history: 8 });
      // One receiver keeps less history than the sender, and has to ask for full states.
      const receivers = [8, 8, 8, 2].map((history) => new ReplicationReceiver(World, { history }));
      const sent: unknown[] = [];
      let inFlight: [number, () => void][] = [];
      for (let now = 1; now <= 400; now++) {
        const send = (deliver) => {
          for (let copies = random() < 0.3 ? 0 : 1 + below(2); copies > 0; copies--)
            inFlight.push([now + below(6), deliver]);
        };
        if (now <= 300) {
          world.tick++;
          if (random() < 0.3)
            world.units.splice(below(world.units.length), 0, { id: now, hp: 100, x: 0, facing: new Quaternion() });
          if (random() < 0.2) world.units.splice(below(world.units.length), 1);
          for (const unit of world.units.filter(() => random() < 0.3)) {
            const angle = random() * 7;
            Object.assign(unit, {
              hp: unit.hp - below(9),
              x: random(),
              facing: new Quaternion(0, Math.sin(angle), 0, Math.cos(angle)),
            });
          }
          world.scores.set(`player${below(5)}`, now).delete(`player${below(9)}`);
        }
        sent[sender.update(world)] = clone(world, World);
        receivers.forEach((receiver, client) => {
          const isCutOff = (client === 1 && now < 150) || (client === 2 && now > 100 && now < 140);
          if (isCutOff) return;
          const packet = sender.packetFor(client);
          const { acknowledgement } = receiver;
          send(() => receiver.receive(packet) && deepStrictEqual(receiver.state, sent[receiver.sequence]));
          send(() => sender.acknowledge(client, acknowledgement));
        });
        for (const [time, deliver] of inFlight) if (time === now) deliver();
        inFlight = inFlight.filter(([time]) => time > now);
      }
      for (const receiver of receivers) deepStrictEqual(receiver.state, clone(world, World));
    });
  }

  it("encodes once per baseline, and sends a full state beyond its history", () => {
    const world = { ...emptyWorld(), scores: new Map([["x".repeat(99), 1]]) };
    const sender = new ReplicationSender(World, { history: 3 });
    const receiver = new ReplicationReceiver(World);
    sender.update(world);
    receiver.receive(sender.packetFor("a"));
    const { state } = receiver;
    for (const client of ["a", "b"]) sender.acknowledge(client, receiver.acknowledgement);
    sender.acknowledge("liar", 99);
    const sizes = [1, 2, 3, 4].map((tick) => sender.update({ ...world, tick }) && sender.packetFor("a").length);
    expect(sizes.map((size) => size > 99)).to.eql([false, false, false, true]);
    expect(sender.packetFor("a")).to.equal(sender.packetFor("b")).and.equal(sender.packetFor("liar"));
    failure(() => receiver.receive(sender.packetFor("a").subarray(0, 20)), "corrupt");
    expect([receiver.receive(sender.packetFor("a")), receiver.receive(sender.packetFor("a"))]).to.eql([true, false]);
    expect(receiver.state).to.equal(state).and.include({ tick: 4 });
  });

  it("runs the example server, where 50 clients agree and a bad one is dropped", () => {
    const output = execFileSync(process.execPath, ["--import", "tsx", "examples/server.ts"], { encoding: "utf8" });
    expect(output).to.match(/^Dropped a client: .*\n50 of 50 clients have the server's exact state/);
  });
});
