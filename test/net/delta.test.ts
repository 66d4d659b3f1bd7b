import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { seededRandom } from "../../bench/random.js";
import { clone, Guid, Quaternion, t, Vector3 } from "../../src/index.js";
import { DeltaCodec } from "../../src/net/index.js";
import { seal } from "../../src/net/patch-io.js";
import { runs, typedValues } from "../support/arbitraries.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { mutate, outcome } from "../support/mutate.js";
import { failure, make } from "../support/paths.js";

const worldOf = (component) =>
  t.object({
    tick: t.uint32,
    entities: t.array(t.object({ id: t.uint32, name: t.string, position: t.vector(Vector3, component) }), { id: "id" }),
  });
const World = worldOf(t.float32);
const makeWorld = () => ({
  tick: 1e6,
  entities: Array.from({ length: 200 }, (_, id) => ({ id, name: `entity${id}`, position: new Vector3(id, 1, 2) })),
});

/** Changes a copy of the state, and returns the patch and a replica that it was applied to. */
function replicate(type, previous, change) {
  const delta = new DeltaCodec<any>(type);
  const [current, replica]: any[] = [clone(previous, type), clone(previous, type)];
  const entitiesBefore = replica.entities?.slice();
  change(current);
  const patch = delta.diff(previous, current);
  expect(delta.apply(replica, patch)).to.equal(replica);
  deepStrictEqual(replica, clone(current, type));
  return { patch, replica, entitiesBefore };
}

describe("DeltaCodec", () => {
  it("turns a copy of any a into any b, and says no change in one byte", () => {
    fc.assert(
      fc.property(typedValues(2), ({ type, values: [a, b] }) => {
        const delta = new DeltaCodec(type);
        deepStrictEqual(delta.apply(clone(a, type), delta.diff(a, b)), b);
        expect(delta.diff(a, clone(a, type))).to.have.length(1);
      }),
      runs(1000),
    );
  });

  it("leaves the replica alone when a patch is bad, even under a checksum that holds", () => {
    fc.assert(
      fc.property(typedValues(2), fc.nat(), ({ type, values: [a, b] }, seed) => {
        const delta = new DeltaCodec(type);
        const random = seededRandom(seed);
        for (let i = 0; i < 10; i++) {
          const replica = clone(a, type);
          const patch = seal(mutate(delta.diff(a, b), (limit) => Math.floor(random() * limit)));
          if (outcome(() => delta.apply(replica, patch)).code) deepStrictEqual(replica, a);
        }
      }),
      runs(300),
    );
  });

  it("detects every cut and every flipped bit", () => {
    const delta = new DeltaCodec(Player);
    const patch = delta.diff(new Player(), samplePlayer());
    const replica = new Player();
    for (let bit = 0; bit < patch.length * 8; bit++) {
      failure(
        () =>
          delta.apply(
            replica,
            patch.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)),
          ),
        "corrupt",
      );
      expect(outcome(() => delta.apply(replica, patch.subarray(0, bit >> 3))).code).to.be.oneOf([
        "corrupt",
        "truncated",
      ]);
    }
    deepStrictEqual(replica, new Player());
  });

  it("sends little for moved entities", () => {
    const sizes = (type) =>
      [1, 20, 200].map((count) => {
        const move = (world) => {
          world.tick++;
          for (const entity of world.entities.slice(-count)) entity.position = new Vector3(-1, -2, -3);
        };
        return replicate(type, makeWorld(), move).patch.length;
      });
    expect(sizes(World)).to.eql([23, 308, 3008]);
    expect(sizes(worldOf(t.quantized(-500, 500, 16)))).to.eql([17, 188, 1808]);
  });

  it("inserts, removes and reorders cheaply, and keeps identities", () => {
    const { patch, replica, entitiesBefore } = replicate(World, makeWorld(), ({ entities }) => {
      entities.splice(50, 1);
      entities.unshift(entities.pop(), { id: 999, name: "new", position: new Vector3() });
      entities[9].position.x = -1;
    });
    expect(patch.length).to.be.below(55);
    expect(replica.entities.filter((entity) => entity === entitiesBefore[entity.id])).to.have.length(199);
  });

  it("matches by a Guid, and refuses an id that is no member", () => {
    const Thing = t.object({ id: Guid, text: t.string });
    const things = [1, 2].map(() => ({ id: Guid.newGuid(), text: "x".repeat(99) }));
    expect(replicate(t.array(Thing, { id: "id" }), things, (list) => list.reverse()).patch.length).to.be.below(12);
    failure(() => new DeltaCodec(t.array(Thing, { id: "ID" })), "unsupported");
  });

  it("sends nothing for a change below a lossy type's step", () => {
    const delta = new DeltaCodec(t.object({ a: t.quantized(0, 1, 8), b: t.float32, c: t.rotation() }));
    expect(
      delta.diff({ a: 0.2, b: 1, c: new Quaternion() }, { a: 0.2001, b: 1 + 1e-12, c: new Quaternion(1e-5) }),
    ).to.have.length(1);
  });

  it("follows plain classes, late fields, hooks and changes of class", () => {
    class Camp {
      gold = 1;
      place = new Vector3();
      stock = new Map([["wood", 1]]);
      notes: any = { a: [1] };
    }
    expect(replicate(Camp, new Camp(), (camp) => camp.gold++).patch.length).to.be.below(8);
    replicate(Camp, new Camp(), (camp) =>
      Object.assign(camp, { place: null, gold: undefined, notes: { a: [1, new Date(1)] } }).stock.clear(),
    );
    replicate(Camp, make(Camp, { old: 1 }), (camp) => delete Object.assign(camp, { late: 2 }).old);
    replicate(Player, samplePlayer(), (player) => player.inventory.reverse());
    expect(
      new DeltaCodec(Item).apply(new Item(), new DeltaCodec(Item).diff(new Item(), new Weapon())),
    ).to.be.instanceOf(Weapon);
    const seen: number[] = [];
    class Derived {
      a = 1;
      onDeserialized() {
        seen.push(this.a);
      }
    }
    new DeltaCodec(Derived).apply(new Derived(), new DeltaCodec(Derived).diff(new Derived(), make(Derived, { a: 2 })));
    expect(seen).to.eql([2]);
  });

  it("replaces a frozen value, and names the place of a bad one", () => {
    const delta = new DeltaCodec(Player);
    const ORIGIN = Object.freeze(new Vector3());
    const replica = make(Player, { position: ORIGIN, inventory: Object.freeze([]) });
    deepStrictEqual(delta.apply(replica, delta.diff(replica, samplePlayer())), samplePlayer());
    failure(
      () => delta.diff(new Player(), make(Player, { inventory: [make(Item, { name: 1 })] })),
      "type-mismatch",
      "$.inventory[0].name",
    );
  });
});
