import { decode } from "@msgpack/msgpack";
import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { defineContract, Guid, MsgPack, Quaternion, t, Vector3 } from "../../src/index.js";
import { runs } from "../support/arbitraries.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, make, onEveryPath } from "../support/paths.js";

for (const codegen of [true, false]) {
  describe(`the compact layout (codegen ${codegen})`, () => {
    const options = { layout: "compact", codegen } as const;
    const write = (value, type) => MsgPack.serialize(value, type, options);
    const read = (bytes, type): any => MsgPack.deserialize(bytes, type, options);

    it("writes standard arrays, and a Guid as 16 bytes", () => {
      const type = t.object({ id: Guid, at: Vector3, items: t.array(Item), note: t.optional(t.string) });
      expect(
        decode(write({ id: Guid.empty, at: new Vector3(1, 2, 3), items: [new Item(), new Weapon()] }, type)),
      ).to.eql([new Uint8Array(16), [1, 2, 3], [[""], { _type: "Weapon", $value: ["", 0] }], null]);
      deepStrictEqual(MsgPack.deserialize(write(samplePlayer(), Player), Player, { codegen }), samplePlayer());
    });

    it("allows appending, removing and deprecating members, in both directions", () => {
      const Old = defineContract(
        class {
          a = 1;
          gone = 2;
          c = 3;
        },
        { members: { a: t.int8, gone: t.int8, c: t.int8 } },
      );
      const New = defineContract(
        class {
          a = 1;
          c = 3;
          added = [9];
        },
        { members: { c: { type: t.int8, key: 2 }, added: t.array(t.int8), a: { type: t.int8, key: 0 } } },
      );
      expect({ ...read(write([make(Old, { a: 5, c: 6 })], t.array(Old)), t.array(New))[0] }).to.eql({
        a: 5,
        c: 6,
        added: [9],
      });
      expect({ ...read(write([make(New, { a: 5, c: 6 })], t.array(New)), t.array(Old))[0] }).to.eql({
        a: 5,
        gone: 2,
        c: 6,
      });
      expect(decode(write({ a: 1, b: 2 }, t.object({ a: { type: t.int8, deprecated: true }, b: t.int8 })))).to.eql([
        null,
        2,
      ]);
      failure(() => write({}, t.object({ a: t.any, b: { type: t.any, key: 0 } })), "unsupported");
    });

    it("keeps hooks, and absent apart from null", () => {
      class Hooked {
        a = 1;
        onSerialized(writer) {
          writer.writeMember("extra", 7);
        }
        onDeserializeMember(reader, key) {
          return key === "extra" && !!(this.a += reader.read());
        }
      }
      expect(read(write(new Hooked(), Hooked), Hooked).a).to.equal(8);
      const type = t.object({ pet: t.optional(t.nullable(t.string)), n: t.int8 });
      for (const value of [{ n: 1 }, { pet: null, n: 1 }]) deepStrictEqual(read(write(value, type), type), value);
    });
  });
}

onEveryPath("lossy types", ({ write, read, wire, into }) => {
  it("quantizes within half a step", () => {
    fc.assert(
      fc.property(fc.double({ min: -500, max: 300, noNaN: true }), fc.integer({ min: 1, max: 32 }), (value, bits) => {
        const type = t.quantized(-500, 300, bits);
        const copy = read(write(value, type), type);
        expect(copy).to.be.closeTo(value, 800 / (2 ** bits - 1) / 2 + 1e-12);
        expect(write(copy, type)).to.eql(write(value, type));
      }),
      runs(300),
    );
  });

  it("refuses a value out of range unless it clamps", () => {
    const [strict, clamped] = [t.vector(Vector3, t.quantized(0, 1, 8)), t.quantized(0, 1, 8, { clamp: true })];
    failure(() => write(new Vector3(0, 2), strict), "out-of-range", "$.y");
    failure(() => read(wire({ x: 256 }), strict), "out-of-range", "$.x");
    expect([-1, 2].map((value) => read(write(value, clamped), clamped))).to.eql([0, 1]);
    failure(() => write(NaN, clamped), "out-of-range");
    failure(() => write(new Quaternion(0, 0, 0, 2), t.rotation(Quaternion)), "out-of-range");
    expect(
      read(write(new Quaternion(0, 0, 0, 2), t.rotation(Quaternion, { clamp: true })), t.rotation(Quaternion)),
    ).to.eql(new Quaternion());
    failure(() => read(wire(0), t.rotation(Quaternion)), "out-of-range");
  });

  it("keeps a rotation within 0.28°, and writes what it read as the same bits", () => {
    const type = t.rotation(Quaternion);
    // Components of nearly one size are the worst case.
    const component = fc.oneof(fc.integer({ min: -1e4, max: 1e4 }), fc.integer({ min: 9950, max: 1e4 }));
    fc.assert(
      fc.property(
        fc.tuple(component, component, component, component).filter((parts) => parts.some(Boolean)),
        (parts) => {
          const unit = parts.map((part) => part / Math.hypot(...parts));
          const bytes = write(new Quaternion(...unit), type);
          const copy = into(bytes, new Quaternion(), type);
          const cosine = Math.abs(Object.values<number>(copy).reduce((sum, part, i) => sum + part * unit[i], 0));
          expect((2 * Math.acos(Math.min(1, cosine)) * 180) / Math.PI).to.be.below(0.28);
          expect(write(copy, type)).to.eql(bytes);
        },
      ),
      runs(2000),
    );
  });
});
