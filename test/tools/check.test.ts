import { expect } from "chai";
import { defineContract, t, Vector2, Vector3 } from "../../src/index.js";
import { Protocol } from "../../src/net/index.js";
import { SaveFormat } from "../../src/save/index.js";
import { checkLocks } from "../../src/tools/check.js";
import { asProtocol, breaks, findings, lock } from "./locks.js";

const holder = (a) => t.object({ a });

describe("twinpack check", () => {
  const [gold, gems] = [t.int32, t.int32];
  const broken: [string, any, any, RegExp][] = [
    ["a renamed member", t.object({ gold }), t.object({ coins: t.optional(gold) }), /^it\.gold: .*aliases: \["gold"\]/],
    ["a new required member", t.object({ gold }), t.object({ gold, gems }), /^it\.gems: it is new and required/],
    ["a narrowed integer", holder(t.array(t.int32)), holder(t.array(t.uint32)), /^it\.a\[\]: its type has changed/],
    ["a lost null", holder(t.nullable(t.string)), holder(t.optional(t.string)), /no longer be null/],
    ["a lost component", Vector3, Vector2, /^it\.z: the member is gone/],
    ["a tighter rule", t.uint8, t.check(t.uint8, { max: 99 }), /allows less/],
    ["a renumbered enum", t.enum({ A: 0, B: 1 }), t.enum({ A: 0, N: 1, B: 2 }), /B has changed from 1 to 2/],
    ["a removed enum name", t.enum({ A: 0, B: 1 }), t.enum({ A: 0 }), /the name B is gone/],
    [
      "a removed variant",
      t.union("k", { a: t.object({}), b: t.object({}) }),
      t.union("k", { a: t.object({}) }),
      /^it<b>/,
    ],
    [
      "a swap in a protocol",
      asProtocol(t.object({ gold, gems })),
      asProtocol(t.object({ gems, gold })),
      /^it\[1\]\.gold: .*key: 0/,
    ],
    ["a removed message", new Protocol({ 1: gold, 2: gold }), asProtocol(gold), /message 2 is gone/],
    [
      "a save that changes within its version",
      new SaveFormat(t.object({ gold })),
      new SaveFormat(t.object({})),
      /version to 2 with a migration/,
    ],
    [
      "a version with no migration",
      new SaveFormat(gold),
      new SaveFormat(gold, { version: 2 }),
      /version 1 no longer load/,
    ],
  ];
  for (const [name, old, now, line] of broken) it(`finds ${name}`, () => expect(breaks(old, now)[0]).to.match(line));

  it("passes what only adds or widens, and what has its cure", () => {
    const pairs: any[] = [
      [t.object({ gold }), t.object({ more: t.optional(t.string), gold: t.nullable(t.number) })],
      [t.object({ gold }), t.object({ coins: { type: gold, aliases: ["gold"] } })],
      [t.object({ gold, gems }), t.object({ gems, gold })],
      [t.literal("a"), t.literal("a", "b")],
      [t.enum({ A: 0 }), t.enum({ A: 0, B: 1 })],
      [t.check(t.uint8, { max: 9 }), t.check(t.int16, { min: 0, max: 99 })],
      [t.string, t.oneOf(t.string, t.int8)],
      [
        asProtocol(t.object({ gold, gems })),
        asProtocol(t.object({ gems: { type: gems, key: 1 }, gold: { type: gold, key: 0 } })),
      ],
      [new SaveFormat(t.object({ gold })), new SaveFormat(t.string, { version: 2, migrations: { 2: String } })],
    ];
    for (const [old, now] of pairs) expect(breaks(old, now)).to.eql([]);
  });

  it("follows subclasses by name and alias", () => {
    const model = (base, sub) => {
      class Item {}
      class Sword extends Item {}
      defineContract(Item, { members: { id: t.int8 } });
      if (sub) defineContract(Sword, { ...sub, members: { edge: base } });
      return lock({ bag: t.array(Item) });
    };
    const old = model(t.int16, { name: "LockSword" });
    expect(checkLocks(old, model(t.int16, undefined))[0].what).to.equal("the subclass LockSword is gone");
    expect(checkLocks(old, model(t.int32, { name: "LockBlade", aliases: ["LockSword"] }))).to.eql([]);
    expect(checkLocks(old, model(t.int8, { name: "LockSword" }))[0].path).to.equal("bag[]<LockSword>.edge");
  });

  it("lists a custom serializer as unchecked", () => {
    const custom = holder(
      t.custom({ serialize: (writer) => writer.writeNull(), deserialize: (reader) => reader.readNull() }),
    );
    expect(findings(custom, custom)).to.eql([{ path: "it.a", what: "a custom serializer decides what is written" }]);
  });
});
