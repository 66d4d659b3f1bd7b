import { expect } from "chai";
import { clone, defineContract, Json, MsgPack, t } from "../../src/index.js";
import { Protocol } from "../../src/net/index.js";
import { SaveFormat } from "../../src/save/index.js";
import { chain, expectChain, expectGrid, grid, Link, Tile } from "../support/graphs.js";
import { failure, make } from "../support/paths.js";

const preserve = { references: "preserve", losses: "error" } as const;

for (const [name, format] of Object.entries<any>({ Json, MsgPack })) {
  const roundTrip = (value, type, options = {}) =>
    format.deserialize(format.serialize(value, type, { ...preserve, ...options }), type, { ...preserve, ...options });

  describe(`deep graphs (${name})`, () => {
    it("fit the default limits, typed or not", () => {
      expectGrid(roundTrip(grid(30), t.array(Tile)), 30);
      expectGrid(roundTrip(grid(30), t.array(Tile), { layout: "compact" }), 30);
      expectGrid(
        roundTrip(
          grid(30, () => ({ near: [] })),
          t.any,
        ),
        30,
      );
      for (const type of [Link, t.any]) expectChain(roundTrip(chain(3000), type), 3000);
      expectChain(roundTrip(chain(3000), Link, { limits: { maxDepth: 1e6 } }), 3000);
    });

    it("are read in place, and written to a sink", () => {
      const target = chain(50);
      const { next } = target;
      expectChain(format.deserializeInto(format.serialize(chain(900), Link, preserve), target, Link, preserve), 900);
      expect(target.next).to.equal(next);
      const chunks: Uint8Array[] = [];
      format.serializeTo((chunk) => chunks.push(chunk), { pad: "x".repeat(2e5), first: chain(900) }, t.any, preserve);
      expectChain(format.deserialize(Buffer.concat(chunks), t.any, preserve).first, 900);
    });

    it("build each object once, and run its hook when all below it is there", () => {
      let made = 0;
      class Step {
        next: Step | null = null;
        length = 0;
        constructor(readonly id: number) {
          made++;
        }
        onDeserialized() {
          this.length = 1 + (this.next?.length ?? 0);
        }
      }
      defineContract(Step, { members: { id: t.int32, next: t.nullable(Step) }, create: (data) => new Step(data.id) });
      let first: any = null;
      for (let i = 0; i < 1000; i++) first = Object.assign(new Step(i), { next: first });
      const input = format.serialize(first, Step, preserve);
      made = 0;
      expect(format.deserialize(input, Step, preserve).length).to.equal(1000);
      expect(made).to.equal(1000);
    });

    it("never split an object silently", () => {
      class Bag {
        items: number[] = [];
        toWire() {
          return [...this.items];
        }
        static fromWire(items) {
          return make(Bag, { items });
        }
      }
      const shared: any[] = [
        [make(Bag, { items: [1] }), Bag],
        [Float32Array.of(1), Float32Array],
        [Uint8Array.of(1), t.bytes],
        [Uint8Array.of(1), t.any],
      ];
      for (const [value, type] of shared) {
        const [first, second] = roundTrip([value, value], t.array(type));
        expect(first).to.equal(second).and.eql(value);
      }
      const [date, point] = [new Date(1), { x: 1 }];
      failure(() => roundTrip([date, date], t.any), "unsupported", "$[1]");
      failure(
        () => roundTrip([point, point], t.tuple(t.object({ x: t.int8 }), t.record(t.int8))),
        "unsupported",
        "$[1]",
      );
    });

    it("are not read as blank objects without the option", () => {
      const link = new Link();
      const Pair = t.object({ a: Link, b: Link });
      expect(
        failure(
          () => format.deserialize(format.serialize({ a: link, b: link }, Pair, preserve), Pair),
          "unsupported",
          "$.b",
        ).reason,
      ).to.include("preserve");
      failure(() => format.deserialize(format.serialize(chain(900), Link, preserve), Link), "unsupported");
    });
  });
}

describe("deep graphs", () => {
  it("go through clone, a protocol and a migration", () => {
    expectGrid(clone(grid(30), t.array(Tile), preserve), 30);
    const protocol = new Protocol({ 1: Link }, preserve);
    expectChain(protocol.decode(protocol.encode(chain(3000))), 3000);
    const next = new SaveFormat(Link, { ...preserve, version: 2, migrations: { 2: (data) => data } });
    expectChain(next.decode(new SaveFormat(Link, preserve).encode(chain(3000))), 3000);
  });
});
