import { expect } from "chai";
import { defineContract, Quaternion, t, Vector3 } from "../../src/index.js";
import { ReplicationReceiver, ReplicationSender } from "../../src/net/index.js";
import { failure, make } from "../support/paths.js";

for (const codegen of [true, false]) {
  /** A sender and a receiver on a perfect link. */
  function room(type) {
    const [sender, receiver] = [
      new ReplicationSender<any, string>(type, { codegen }),
      new ReplicationReceiver<any>(type, { codegen }),
    ];
    const link = {
      sender,
      receiver,
      packet: Buffer.alloc(0) as Buffer,
      tick(state) {
        link.sender.update(state);
        receiver.receive((link.packet = Buffer.from(link.sender.packetFor("ada"))));
        link.sender.acknowledge("ada", receiver.acknowledgement);
        return receiver.state;
      },
    };
    return link;
  }

  class Unit {
    id = 0;
    secret = "none";
    position = new Vector3();
  }
  class Boss extends Unit {}
  defineContract(Unit, { members: { id: t.uint32, secret: t.string, position: Vector3 } });
  defineContract(Boss, { name: `RoomBoss${codegen}` });
  const Units = t.array(Unit, { id: "id" });
  const Purse = t.object({ gold: t.int32 });

  describe(`a room (codegen ${codegen})`, () => {
    it("tells what was added, changed and removed, after the whole packet", () => {
      const { receiver, tick } = room(Units);
      const log: string[] = [];
      const stop = receiver.onAdd(Unit, ({ id }) => log.push(`add ${id} of ${receiver.state.length}`));
      receiver.onRemove(Unit, ({ id }) => log.push(`remove ${id}`));
      receiver.onChange(Unit, ({ id }, members) => log.push(`change ${id} ${members}`));
      const units = [make(Unit, { id: 1 }), make(Boss, { id: 2 })];
      tick(units);
      units[1].position.y = 1;
      tick(units);
      tick(units);
      stop();
      tick([units[1], make(Unit, { id: 3 })]);
      expect(log).to.eql(["add 1 of 2", "add 2 of 2", "change 2 position", "remove 1"]);
    });

    it("calls every listener though one throws", () => {
      const { receiver, tick } = room(Purse);
      let calls = 0;
      receiver.onAdd(Purse, () => expect.fail("first"));
      receiver.onAdd(Purse, () => calls++);
      expect(() => tick({ gold: 1 })).to.throw("first");
      expect([calls, receiver.acknowledgement]).to.eql([1, 1]);
    });

    it("keeps hidden data from the wire, and gives a hidden member its default", () => {
      const link = room(Units);
      let isTrusted = false;
      link.sender
        .restrict(Boss, () => expect.fail("A rule that throws hides"))
        .restrict(Unit, "secret", () => isTrusted);
      const units = [make(Unit, { id: 1, secret: "ace" }), make(Boss, { id: 2, secret: "king" })];
      const secrets = [false, true, false].map((trust) => {
        isTrusted = trust;
        return [
          link
            .tick(units)
            .map(({ secret }) => secret)
            .join(),
          link.packet.includes("ace"),
          link.packet.includes("king"),
        ];
      });
      expect(secrets).to.eql([
        ["none", false, false],
        ["ace", true, false],
        ["none", false, false],
      ]);
    });

    it("applies a rule that comes late, and one about instances in untyped data", () => {
      const link = room(t.any);
      const state = { all: [make(Boss, { id: 1, secret: "ace" }), make(Boss, { id: 2 })] };
      link.tick(state);
      link.sender.restrict(Unit, ({ id }) => id === 1).restrict(Unit, "secret", () => false);
      expect(link.tick(state)).to.eql({ all: [make(Boss, { id: 1 })] });
    });

    it("refuses what it could not hide", () => {
      const wrapped = t.convert(Unit, { toWire: (it: any) => it.unit, fromWire: (unit) => ({ unit }) });
      const { sender } = room(t.object({ it: wrapped }));
      failure(() => sender.restrict(Unit, "secrets" as any, () => true), "unsupported");
      sender.restrict(Unit, "secret", () => false);
      failure(() => sender.update({ it: { unit: new Unit() } }), "unsupported", "$.it");
    });

    it("follows a restarted server, whatever its clock says, and ignores late packets", () => {
      const [behind, link] = [room(Purse), room(Purse)];
      behind.tick({ gold: 9 });
      for (let i = 0; i < 50; i++) link.tick({ gold: 500 });
      const late = [1, 2, 3, 4].map((gold) => link.sender.update({ gold }) && link.sender.packetFor("new"));
      link.sender = new ReplicationSender(Purse);
      expect(link.tick({ gold: 7 }).gold).to.equal(7);
      expect(late.map((packet) => link.receiver.receive(packet))).not.to.include(true);
      link.sender = behind.sender;
      expect([1, 2, 3, 4].map(() => link.tick({ gold: 9 }).gold)).to.eql([7, 7, 7, 9]);
    });

    it("recovers from an acknowledgement that is ahead of the client", () => {
      const { sender, tick } = room(Purse);
      tick({ gold: 1 });
      sender.acknowledge("ada", sender.update({ gold: 100 }));
      tick({ gold: 100 });
      expect(tick({ gold: 100 }).gold).to.equal(100);
    });

    it("keeps the last state when an update fails", () => {
      const { sender, receiver, tick } = room(Units);
      const units = [make(Unit, { id: 1 }), make(Unit, { id: 2 })];
      sender.update(units);
      Object.assign(units[0], { secret: "new" });
      Object.assign(units[1], { secret: 5 });
      failure(() => sender.update(units), "type-mismatch", "$[1].secret");
      receiver.receive(sender.packetFor("ada"));
      expect(receiver.state[0].secret).to.equal("none");
      failure(() => sender.update(units), "type-mismatch", "$[1].secret");
      units[1].secret = "";
      expect(tick(units)).to.eql(units);
    });

    it("runs hooks on the replica's own objects only, and leaves a client's fields alone", () => {
      const seen = new Set();
      class Hero {
        hp = 0;
        onDeserialized() {
          seen.add(this);
        }
      }
      const { tick } = room(Hero);
      const replica = Object.assign(tick(new Hero()), { sprite: "mine" });
      expect(tick(make(Hero, { hp: 2, title: "late" }))).to.include({ hp: 2, title: "late", sprite: "mine" });
      expect({ ...tick(make(Hero, { hp: 3 })) }).to.eql({ hp: 3, sprite: "mine" });
      expect([seen.size, seen.has(replica)]).to.eql([1, true]);
    });

    it("sends the changed part of bytes, typed arrays and lists of numbers", () => {
      const link = room(t.object({ map: t.bytes, heights: Float32Array, tiles: t.array(t.uint8) }));
      const state = { map: new Uint8Array(600000), heights: new Float32Array(9999), tiles: Array(9999).fill(1) };
      link.tick(state);
      state.map[777] = state.heights[5000] = state.tiles[42] = 2;
      expect(link.tick(state)).to.eql(state);
      expect(link.packet.length).to.be.below(60);
    });

    it("builds classes that take arguments, fills vectors in place, and tells setters", () => {
      const calls: number[] = [];
      class Ship {
        facing = new Quaternion();
        #at = new Vector3();
        constructor(readonly id: number) {}
        get at() {
          return this.#at;
        }
        set at(value) {
          if (value.x !== this.#at.x) calls.push((this.#at.x = value.x));
        }
      }
      defineContract(Ship, {
        members: { id: t.uint8, facing: t.rotation(), at: Vector3 },
        create: ({ id }) => new Ship(id),
      });
      const { tick } = room(Ship);
      const ship = new Ship(4);
      const { facing } = tick(ship);
      ship.at.x = 5;
      Object.assign(ship.facing, { y: 1, w: 0 });
      expect(tick(ship).facing).to.equal(facing).and.include({ y: 1 });
      facing.x = 0.5;
      expect(tick(ship)).to.include({ id: 4, facing });
      expect([calls, facing.x]).to.eql([[5], 0]);
    });
  });
}
