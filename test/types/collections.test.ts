import { expect } from "chai";
import {
  Bounds,
  Color,
  Color32,
  Guid,
  Matrix4x4,
  Quaternion,
  Rect,
  t,
  Vector2,
  Vector3,
  Vector4,
} from "../../src/index.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, make, onEveryPath } from "../support/paths.js";

onEveryPath("collections", ({ roundTrip, write, read, wire, stored, into }) => {
  it("round-trips each kind", () => {
    class Stack {
      items: number[] = [];
      push(item) {
        this.items.push(item);
      }
      [Symbol.iterator]() {
        return this.items.values();
      }
    }
    roundTrip(new Set(["a", "b"]), t.set(t.string));
    roundTrip([1, "a"], t.tuple(t.int8, t.string));
    roundTrip(["gold", 5], t.entry(t.string, t.int32));
    roundTrip({ a: [1], "b c": [] }, t.record(t.array(t.int32)));
    roundTrip(new Map([[Guid.empty, null]]), t.map(Guid, t.nullable(t.string)));
    roundTrip(make(Stack, { items: [1, 2] }), t.collection(Stack, t.int32));
    for (const value of [
      Float32Array.of(1.5),
      Int16Array.of(-3),
      BigUint64Array.of(2n ** 63n),
      Uint8ClampedArray.of(9),
      Uint8Array.of(1, 2).buffer,
    ]) {
      roundTrip(value, value.constructor);
    }
    for (const Class of [Vector2, Vector3, Vector4, Quaternion, Color, Color32, Rect, Bounds, Matrix4x4])
      roundTrip(new Class(), Class);
    failure(() => read(wire([1]), t.tuple(t.int8, t.string)), "type-mismatch");
    failure(() => write(new Color32(256), Color32), "out-of-range", "$.r");
  });

  it("writes string keys as a map and others as pairs, and reads both forms", () => {
    expect(stored(new Map([["a", 1]]), t.map(t.string, t.int32))).to.eql({ a: 1 });
    expect(stored(new Map([[1, "a"]]), t.map(t.int32, t.string))).to.eql([[1, "a"]]);
    expect(read(wire({ 1: "a" }), t.map(t.int32, t.string))).to.eql(new Map([[1, "a"]]));
    expect(read(wire([["a", 1]]), t.record(t.int32))).to.eql({ a: 1 });
  });

  it("keeps a dictionary that looks like an envelope", () => {
    roundTrip({ _type: "$Map", $value: "x" }, t.record(t.string));
    roundTrip(new Map(Object.entries({ _type: "$Map", $value: "x" })), t.map(t.string, t.string));
  });

  it("keeps null and absent distinct", () => {
    const type = t.object({ pet: t.optional(t.nullable(t.string)), age: t.optional(t.int32) });
    for (const value of [{}, { pet: null }, { pet: "cat", age: 1 }, { age: 2 }]) roundTrip(value, type);
    roundTrip([1, undefined], t.array(t.optional(t.int32)));
    failure(() => write([undefined], t.array(t.optional(t.nullable(t.int32)))), "unsupported", "$[0]");
    failure(() => write({ a: null }, t.object({ a: t.string })), "type-mismatch");
    failure(() => read(wire({}), t.object({ a: t.string })), "missing-member", "$.a");
  });

  it("is exact for vectors unless the type says float32", () => {
    roundTrip([new Vector3(0.1, 1, 2)], t.array(Vector3));
    const type = t.array(t.vector(Vector3, t.float32));
    expect(read(write([new Vector3(0.1)], type), type)).to.eql([new Vector3(Math.fround(0.1))]);
  });

  it("follows recursive types", () => {
    const Tree = t.lazy(() => t.array(Tree));
    roundTrip([[], [[]]], Tree);
  });

  it("reports a cycle where it closes, and mere depth as a limit", () => {
    const Link = t.object({ next: t.nullable(t.lazy(() => Link)) });
    const loop: any = { next: { next: null } };
    loop.next.next = loop;
    for (const type of [Link, t.any]) failure(() => write(loop, type), "cycle", "$.next.next");
    const deep = Array.from({ length: 20 }).reduce((next) => ({ next }), null);
    for (const type of [Link, t.any]) {
      roundTrip(deep, type, { limits: { maxDepth: 20 } });
      failure(() => write(deep, type, { limits: { maxDepth: 19 } }), "limit");
      failure(() => read(write(deep), type, { limits: { maxDepth: 19 } }), "limit");
    }
  });

  it("limits the size both ways", () => {
    const value = ["é".repeat(50)];
    const size = Buffer.byteLength(write(value));
    roundTrip(value, t.any, { limits: { maxBytes: size } });
    failure(() => write(value, t.any, { limits: { maxBytes: size - 1 } }), "limit");
    failure(() => read(write(value), t.any, { limits: { maxBytes: size - 1 } }), "limit");
  });

  it("reads in place, reusing objects, vectors and lists", () => {
    const target = make(Player, { inventory: [new Item(), new Item(), new Item()] });
    const { position, inventory, stats } = target;
    const [first] = inventory;
    stats.set("stale", 1);
    expect(into(write(samplePlayer(), Player), target, Player)).to.equal(target);
    expect(target).to.eql(samplePlayer());
    for (const [now, before] of [
      [target.position, position],
      [target.inventory, inventory],
      [target.inventory[0], first],
      [target.stats, stats],
    ])
      expect(now).to.equal(before);
    expect(target.inventory[1]).to.be.instanceOf(Weapon);
    into(wire({ level: 2 }), target, Player);
    expect(target).to.eql(Object.assign(samplePlayer(), { level: 2 }));
    expect(into(wire({ level: 3 }), target).level).to.equal(3);
  });

  it("replaces frozen values, and never changes a shared default", () => {
    const ORIGIN = Object.freeze(new Vector3());
    const target = make(Player, { position: ORIGIN, inventory: Object.freeze([]) });
    into(write(Object.freeze(samplePlayer()), Player), target, Player);
    expect(target).to.eql(samplePlayer());
    expect(ORIGIN).to.eql(new Vector3());
    failure(() => into(write(new Vector3(1), Vector3), ORIGIN, Vector3), "type-mismatch");
  });
});
