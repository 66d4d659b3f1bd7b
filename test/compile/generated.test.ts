import { expect } from "chai";
import { execFileSync } from "node:child_process";
import "../../src/fast/index.js";
import { defineContract, MsgPack, t } from "../../src/index.js";
import { fromHex, onEveryPath } from "../support/paths.js";

const isGenerated = () =>
  new Error()
    .stack!.split("\n")
    .slice(1, 5)
    .some((line) => line.includes("twinpackGenerated"));

onEveryPath("the fast path", ({ write, read, into, wire, codegen, roundTrip, isJson }) => {
  it("runs exactly when codegen is on", () => {
    const seen: boolean[] = [];
    class Probe {
      get value() {
        return +seen.push(isGenerated());
      }
      set value(_) {
        seen.push(isGenerated());
      }
    }
    defineContract(Probe, { members: { value: t.int32 } });
    const input = write(new Probe(), Probe);
    read(input, Probe);
    // JSON is read in place by the serializers themselves.
    if (!isJson) into(input, new Probe(), Probe);
    expect(seen.length).to.be.at.least(2);
    expect(new Set(seen)).to.eql(new Set([codegen]));
  });

  it("runs no constructor twice when its guess fails", () => {
    let made = 0;
    class Leaf {
      a = 0;
      b = 0;
      constructor() {
        made++;
      }
    }
    defineContract(Leaf, { members: { a: t.int32, b: t.int32 } });
    const type = t.object({ first: Leaf, second: Leaf, third: t.int32 });
    const result = read(wire({ first: { a: 1, b: "2" }, third: 3, second: { b: 4, x: 0, a: 5 } }), type);
    expect(made).to.equal(2);
    expect(result).to.eql({ first: { a: 1, b: 2 }, third: 3, second: { a: 5, b: 4 } });
  });

  it("is not broken out of by member names", () => {
    const names = ['"]);throw 1;//', "\\", "\u2028", "`${x}`", "*/", "é🐉", "", "0", "x".repeat(300)];
    roundTrip(
      Object.fromEntries(names.map((name, i) => [name, i])),
      t.object(Object.fromEntries(names.map((name) => [name, t.int32]))),
    );
  });
});

describe("code generation", () => {
  const run = (prelude, options) =>
    execFileSync(
      process.execPath,
      [
        "-e",
        `${prelude}; const { Json, MsgPack, t } = require("twinpack"), type = t.object({ a: t.array(t.int8) });
      for (const f of [Json, MsgPack]) console.log(f.deserialize(f.serialize({ a: [7] }, type, ${options}), type, ${options}).a[0])`,
      ],
      { encoding: "utf8" },
    );

  it("never touches Function on import or with codegen off", () => {
    expect(
      run(
        "globalThis.Function = new Proxy(Function, { construct: () => process.exit(1), apply: () => process.exit(1) })",
        "{ codegen: false }",
      ),
    ).to.equal("7\n7\n");
  });

  it("falls back where Function throws or returns something uncallable", () => {
    for (const body of ["throw new EvalError()", "return {}"])
      expect(run(`globalThis.Function = function () { ${body} }`, "{}")).to.equal("7\n7\n");
  });

  it("takes another library's undefined for an absent member", () => {
    class Owner {
      pet = "cat";
      toy: string | null = "ball";
      age = 0;
    }
    defineContract(Owner, { members: { pet: t.string, toy: t.nullable(t.string), age: t.int32 } });
    const input = fromHex("83 a3706574 d40000 a3746f79 d40000 a3616765 05");
    for (const codegen of [true, false]) {
      expect({ ...MsgPack.deserialize(input, Owner, { codegen }) }).to.eql({ pet: "cat", toy: null, age: 5 });
      expect(MsgPack.deserialize(input, t.object({ pet: t.optional(t.string) }), { codegen })).to.eql({});
    }
    expect(MsgPack.deserialize(input).pet).to.equal(undefined);
  });
});
