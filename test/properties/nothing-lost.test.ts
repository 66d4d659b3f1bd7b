// Whatever is written reads back equal, or was refused, or a loss was reported.
import fc from "fast-check";
import { observable } from "mobx";
import { deepStrictEqual } from "node:assert";
import { runInNewContext } from "node:vm";
import { defineContract, Json, MsgPack, SerializationError, t } from "../../src/index.js";
import { runs, typedValues, writerOptions } from "../support/arbitraries.js";
import { make } from "../support/paths.js";

const ForeignMap = runInNewContext("Map");
const LABELS = ["_type", "$value", "$fields", "$id", "$ref", "$graph", "$shared", "constructor"];

/** Each puts a typed value into an awkward holder: the holder's type, the holder, and the way back to the value. */
const HOLDERS: Record<string, (type, value, label) => [any, any, (holder) => any]> = {
  "another realm": (type, value) => [t.map(t.string, type), new ForeignMap([["9", value]]), (map) => map.get("9")],
  MobX: (type, value) => [t.map(t.int8, type), observable.map([[1, value]], { deep: false }), (map) => map.get(1)],
  subclass(type, value) {
    class Bag extends Array {}
    return [t.array(type), Bag.of(value), (bag) => (bag instanceof Bag ? bag[0] : "not a Bag")];
  },
  private(_, value) {
    class Safe {
      #held;
      get held() {
        return this.#held ?? "empty";
      }
      set held(it) {
        this.#held = [it];
      }
    }
    return [Safe, make(Safe, { held: value }), (safe) => safe.held[0]];
  },
  frozen(type, value) {
    class Fixed {
      constructor(readonly held = undefined) {
        Object.freeze(this);
      }
    }
    return [defineContract(Fixed, { members: { held: type } }), new Fixed(value), (fixed) => fixed.held];
  },
  "prototype default"(_, value) {
    class Open {}
    Object.assign(Open.prototype, { held: "default" });
    return [Open, make(Open, { held: value }), (open) => open.held];
  },
  "late label"(_, value, label) {
    class Open {
      a = 1;
    }
    return [Open, make(Open, { [label]: value }), (open) => open[label]];
  },
  "declared label": (type, value, label) => [
    t.union("op", { 1: t.object({ [label]: type }) }),
    { op: 1, [label]: value },
    (it) => it.op === 1 && it[label],
  ],
  inferred(_, value) {
    class Hero {
      bag = [];
    }
    return [Hero, make(Hero, { bag: [value] }), (hero) => hero.bag[0]];
  },
  twice: (type, value) => [t.array(type), [value, value], (both) => both[1]],
  converted: (type, value) => [
    t.convert(type, { toWire: (box: any) => box.held, fromWire: (held) => ({ held }) }),
    { held: value },
    (box) => box.held,
  ],
  checked: (type, value) => [t.check(t.array(type), { maxLength: 1 }), [value], (list) => list[0]],
  oneOf: (type, value) => [t.oneOf(t.string, t.array(type)), [value], (list) => list[0]],
};

describe("awkward objects, in pairs", () => {
  it("read back equal, or are refused, or have a loss reported", () => {
    const holders = fc.constantFrom(...Object.keys(HOLDERS));
    let kept = 0;
    fc.assert(
      fc.property(
        typedValues(),
        holders,
        holders,
        fc.constantFrom(...LABELS),
        writerOptions,
        ({ type, values: [value] }, inner, outer, label, options) => {
          const [innerType, innerHolder, openInner] = HOLDERS[inner](type, value, label);
          const [outerType, outerHolder, openOuter] = HOLDERS[outer](innerType, innerHolder, label);
          for (const format of [Json, MsgPack] as any[]) {
            let output;
            let isReported = false;
            try {
              output = format.serialize(outerHolder, outerType, { ...options, losses: () => (isReported = true) });
            } catch (error) {
              if (error instanceof SerializationError) continue;
              throw error;
            }
            const copy = format.deserialize(output, outerType, options);
            if (isReported) continue;
            deepStrictEqual(openInner(openOuter(copy)), value);
            kept++;
          }
        },
      ),
      runs(600),
    );
    deepStrictEqual(kept > 400, true, `only ${kept} values were kept`);
  });
});
