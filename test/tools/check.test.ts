import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { defineContract, Json, MsgPack, t, Vector2, Vector3 } from "../../src/index.js";
import { Protocol } from "../../src/net/index.js";
import { SaveFormat } from "../../src/save/index.js";
import { checkLocks } from "../../src/tools/check.js";
import { lockOf, lockText } from "../../src/tools/lock.js";
import { modelOf } from "../../src/tools/model.js";
import { runs, typedValues } from "../support/arbitraries.js";

const lock = (exported) => JSON.parse(lockText(lockOf(modelOf(exported))));
const findings = (old, now) => checkLocks(lock({ it: old }), lock({ it: now }));
const breaks = (old, now) =>
  findings(old, now).flatMap(({ path, what, cure }) => (cure ? [`${path}: ${what}. ${cure}`] : []));
const holder = (a) => t.object({ a });
const asProtocol = (type) => new Protocol({ 1: type });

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

  it("passes any model against its own lock", () => {
    fc.assert(
      fc.property(typedValues(), ({ type }) => [type, asProtocol(type)].every((it) => !breaks(it, it).length)),
      runs(200),
    );
  });

  /** What a value says, whatever holds it: a widened type may give a bigint for a number, or a list for a set. */
  function content(value) {
    if (typeof value === "bigint" && Number.isSafeInteger(Number(value))) return content(Number(value));
    if (typeof value === "number")
      return Number.isInteger(value) && Math.abs(value) < 2 ** 24 ? value : Math.fround(value);
    if (value instanceof Set || Array.isArray(value)) return [...value].map(content);
    if (value instanceof Map)
      return [...value.keys()].every((key) => typeof key === "string")
        ? content(Object.fromEntries(value))
        : content([...value]);
    if (typeof value !== "object" || !value || value instanceof Date) return value;
    return Object.fromEntries(
      Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, content(item)]])),
    );
  }

  /** Without the members that only the new type has, which take their defaults. */
  function within(read, old) {
    if (typeof old !== "object" || !old || old instanceof Date || typeof read !== "object" || !read) return read;
    return Array.isArray(read)
      ? read.map((item, i) => within(item, old[i]))
      : Object.fromEntries(Object.keys(old).map((key) => [key, within(read[key], old[key])]));
  }

  it("passes a random change only if old data reads right", () => {
    const wrappers = [(it) => it, t.nullable, t.optional, t.array, t.record, (it) => t.tuple(it)];
    const scalars = fc.constantFrom<any>(
      t.int8,
      t.uint8,
      t.int32,
      t.safeInt,
      t.int64,
      t.float32,
      t.float64,
      t.number,
      t.string,
      t.char,
      t.boolean,
      t.any,
    );
    const change = fc.record({
      kind: fc.nat(7),
      index: fc.nat(2),
      other: fc.oneof(
        scalars,
        typedValues().map(({ type }) => type),
      ),
      wrap: fc.constantFrom<any>(...wrappers),
    });
    let passed = 0;
    fc.assert(
      fc.property(
        fc.array(typedValues(3), { minLength: 3, maxLength: 3 }),
        change,
        fc.boolean(),
        (members, { kind, index, other, wrap }, isProtocol) => {
          const entries: any[] = members.map(({ type }, i) => [`m${i}`, type]);
          const changed = entries.slice();
          const [name, type] = entries[index];
          const isRenamed = kind === 6;
          [
            () => (changed[index] = [name, other]),
            () => (changed[index] = [name, other]),
            () => (changed[index] = [name, wrap(type)]),
            () => changed.splice(index, 1),
            () => changed.splice(index + 1, 0, ["added", wrap(other)]),
            () => changed.unshift(...changed.splice(index, 1)),
            () => (changed[index] = ["renamed", { type, aliases: index ? [name] : [] }]),
            () => (changed[index] = [name, t.check(type, { maxLength: 2 })]),
          ][kind]();
          const [old, now] = [entries, changed].map((it) => t.object(Object.fromEntries(it)));
          const found = isProtocol ? findings(asProtocol(old), asProtocol(now)) : findings(old, now);
          if (found.some(({ cure, what }) => cure || what.includes("NaN"))) return;
          passed++;
          for (let i = 0; i < 3; i++)
            for (const format of (isProtocol ? [MsgPack] : [Json, MsgPack]) as any[]) {
              const value = Object.fromEntries(members.map(({ values }, m) => [`m${m}`, values[i]]));
              const read = format.deserialize(
                format.serialize(value, old, { layout: isProtocol ? "compact" : "map" }),
                now,
              );
              const expected = content(Object.values(value));
              deepStrictEqual(
                within(content(members.map((_, m) => read[isRenamed && m === index ? "renamed" : `m${m}`])), expected),
                expected,
              );
            }
        },
      ),
      runs(800),
    );
    expect(passed).to.be.above(100);
  });
});
