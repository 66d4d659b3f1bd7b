import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { Json, MsgPack, t } from "../../src/index.js";
import { checkLocks } from "../../src/tools/check.js";
import { ModelError } from "../../src/tools/errors.js";
import { parseLock } from "../../src/tools/parse-lock.js";
import { runs, typedValues } from "../support/arbitraries.js";
import { asProtocol, breaks, findings, lock } from "./locks.js";

describe("twinpack check, on random models", () => {
  it("passes any model against its own lock", () => {
    fc.assert(
      fc.property(typedValues(), ({ type }) => [type, asProtocol(type)].every((it) => !breaks(it, it).length)),
      runs(200),
    );
  });

  it("reads any lock, and takes one that lacks a part or names it as damaged", () => {
    const parse = (value) => parseLock(Buffer.from(JSON.stringify(value)), "model.lock");
    const placesIn = (it) =>
      typeof it === "object" && it ? Object.keys(it).flatMap((key) => [[it, key], ...placesIn(it[key])]) : [];
    let refused = 0;
    fc.assert(
      fc.property(typedValues(), ({ type }) => {
        const [whole, damaged] = [lock({ it: type }), lock({ it: type })];
        deepStrictEqual(parse(whole), whole);
        for (const [holder, key] of placesIn(damaged)) {
          const kept = holder[key];
          for (holder[key] of [undefined, null, 7, "x", [], {}])
            try {
              checkLocks(parse(damaged), whole);
            } catch (error) {
              if (!(error instanceof ModelError)) throw error;
              refused++;
            }
          holder[key] = kept;
        }
      }),
      runs(200),
    );
    expect(refused).to.be.above(200);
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
