import { expect } from "chai";
import { makeAutoObservable, isObservable, observable } from "mobx";
import { deepStrictEqual } from "node:assert";
import { runInNewContext } from "node:vm";
import {
  clone,
  DateTimeOffset,
  Decimal,
  defineContract,
  fromPlain,
  Guid,
  Json,
  MsgPack,
  SerializationContext,
  t,
  toPlain,
  Vector3,
} from "../../src/index.js";
import { failure, make, onEveryPath } from "../support/paths.js";

onEveryPath(
  "awkward objects",
  ({ write, read, into, roundTrip }) => {
    const lossAt = (path, value, type, options?) => {
      const error = failure(() => write(value, type, options), "unsupported", path);
      const seen: any[] = [];
      write(value, type, { ...options, losses: (loss) => seen.push([loss.path, loss.reason]) });
      expect(seen[0]).to.eql([path, error.reason]);
      return error.reason;
    };

    it("keeps built-ins from another realm", () => {
      const source =
        "({ map: new Map([[1, 2]]), set: new Set(['a']), date: new Date(5), floats: Float32Array.of(1), bytes: Uint8Array.of(7), buffer: new ArrayBuffer(2), list: [[1]] })";
      const local = new Function(`return ${source}`)();
      const Typed = t.object({
        map: t.map(t.int8, t.int8),
        set: t.set(t.string),
        date: Date,
        floats: Float32Array,
        bytes: t.bytes,
        buffer: ArrayBuffer,
        list: t.array(t.array(t.int8)),
      });
      for (const type of [t.any, Typed, t.like(runInNewContext(source))])
        deepStrictEqual(read(write(runInNewContext(source), type), type), local);
      deepStrictEqual(clone(runInNewContext("new Map([[1, 2]])")), new Map([[1, 2]]));
      for (const exotic of [
        "/a/",
        "new Error('x')",
        "new WeakMap",
        "Promise.resolve()",
        "[].values()",
        "(function* () {})()",
      ])
        failure(() => write([runInNewContext(exotic)]), "unsupported", "$[0]");
    });

    it("keeps a MobX store, and leaves it observable", () => {
      class Store {
        gold = 0;
        owned = new Map<string, number>();
        seen = new Set<string>();
        log: string[] = [];
        constructor() {
          makeAutoObservable(this);
        }
        get isRich() {
          return this.gold > 9;
        }
      }
      const store = make(Store, { gold: 10, owned: new Map([["axe", 2]]), seen: new Set(["cave"]), log: ["hi"] });
      for (const copy of [read(write(store, Store), Store), into(write(store, Store), new Store(), Store)]) {
        expect([copy.isRich, [...copy.owned], [...copy.seen], [...copy.log]]).to.eql([
          true,
          [["axe", 2]],
          ["cave"],
          ["hi"],
        ]);
        expect(isObservable(copy.owned) && isObservable(copy.seen)).to.equal(true);
      }
      deepStrictEqual(read(write(observable.map({ a: 1 }))), new Map([["a", 1]]));
    });

    it("reports a subclass of a collection, and refuses to drop its items", () => {
      class Bag extends Array {
        slots = 10;
      }
      class Index extends Map {}
      class Tags extends Set {}
      lossAt("$.a", { a: new Bag() }, t.any);
      lossAt("$[0]", [new Bag()], t.array(t.array(t.int8)));
      lossAt("$[0]", [new Index()], t.array(t.map(t.int8, t.int8)));
      lossAt("$[0]", [new Tags()], t.any);
      lossAt("$.slots", make(Bag, { slots: 3 }), t.collection(Bag, t.int8));
      roundTrip(Bag.of(1), t.collection(Bag, t.int8));
      defineContract(Bag, { members: { slots: t.int32 } });
      roundTrip(new Bag(), Bag);
      failure(() => write(Bag.of(1), Bag, { losses: "ignore" }), "unsupported");
    });

    it("reports a subclass of a typed array, but no Buffer", () => {
      for (const Base of [Float32Array, Uint8Array, ArrayBuffer] as any[])
        for (const type of [t.object({ a: Base }), t.any])
          lossAt("$.a", { a: new (class Heights extends Base {} as any)(1) }, type);
      deepStrictEqual(read(write(Buffer.of(1), t.bytes), t.bytes), Uint8Array.of(1));
    });

    it("reports state in a WeakMap behind a default, but no getter that changes by itself", () => {
      const gold = new WeakMap();
      let clock = 0;
      class Purse {
        name = "a";
        get age() {
          return clock++;
        }
        get gold() {
          return gold.get(this) ?? 0;
        }
      }
      const purse = new Purse();
      gold.set(purse, 5);
      lossAt("$.gold", purse, Purse);
    });

    it("reports an instance that will come back plain", () => {
      class Potion {
        heal = 5;
      }
      class Hero {
        bag = [];
      }
      expect(lossAt("$.bag[0]", make(Hero, { bag: [new Potion()] }), Hero)).to.include("@dataContract");
    });

    it("reports private state, but not an accessor over a stored field", () => {
      class Purse {
        #gold = 0;
        _silver = 0;
        get gold() {
          return this.#gold;
        }
        set gold(gold) {
          this.#gold = gold;
        }
        get silver() {
          return this._silver;
        }
      }
      class Secret {
        #text = "x";
        toJSON() {
          return this.#text;
        }
      }
      roundTrip(make(Purse, { _silver: 2 }), Purse);
      lossAt("$.gold", make(Purse, { gold: 5 }), Purse);
      expect(lossAt("$[0]", [new Secret()], t.array(Secret))).to.include("toWire");
    });

    it("keeps a field whose default is on the prototype", () => {
      class Unit {
        name = "a";
      }
      Object.assign(Unit.prototype, { speed: 1 });
      roundTrip(make(Unit, { speed: 5 }), Unit);
    });

    it("reads frozen instances", () => {
      class Money {
        note = "";
        constructor(
          readonly amount = 0,
          note = "",
        ) {
          Object.freeze(Object.assign(this, { note }));
        }
      }
      expect(roundTrip(new Money(3, "x"), Money)).to.be.frozen;
      roundTrip([new Money(1), new Money(2)], t.array(Money), { references: "preserve" });
      const coins = [new Money(0), new Money(1)];
      defineContract(Money, { create: (data) => coins[data.amount] });
      expect(roundTrip(coins[1], Money)).to.equal(coins[1]);
    });

    it("keeps or reports fields named like labels", () => {
      class Open {
        a = 0;
      }
      for (const name of ["_type", "$value", "$fields", "toString"])
        lossAt(`$.${name}`, make(Open, { [name]: "x" }), Open);
      for (const name of ["$id", "$ref"]) roundTrip(make(Open, { [name]: "x" }), Open);
      for (const name of ["_type", "$value", "$fields", "$ref"])
        for (const layout of ["map", "compact"])
          roundTrip({ kind: "a", [name]: 1 }, t.union("kind", { a: t.object({ [name]: t.int8 }) }), { layout });
    });

    it("keeps tags that are numbers or booleans", () => {
      const Op = t.union("op", {
        1: t.object({ n: t.int8 }),
        true: t.object({}),
        false: t.object({ op: t.literal(false) }),
      });
      for (const layout of ["map", "compact"])
        roundTrip([{ op: 1, n: 2 }, { op: "1", n: 2 }, { op: true }, { op: false }], t.array(Op), { layout });
    });

    it("refuses a required member that is undefined", () => {
      failure(() => write({}, t.object({ a: { type: t.optional(t.int8), required: true } })), "missing-member", "$.a");
    });

    it("reports a key that a template lacks, half a character, and a date that is cut", () => {
      lossAt("$.owned.bow", { owned: { axe: 1, bow: 1 } }, t.like({ owned: { axe: 0 } }));
      lossAt("$.a[1]", { a: ["ok", "\ud83d"] }, t.any);
      lossAt("$[0]", ["x".repeat(99) + "\udc00"], t.array(t.string));
      lossAt("$", new Date(5), Date, { dateFormat: { pattern: "s" } });
      lossAt("$", new DateTimeOffset(0, 60), DateTimeOffset, { dateFormat: "unixMs" });
    });

    it("reports a mistyped name in a contract", () => {
      class Hero {
        health = 1;
        scratch = 0;
      }
      defineContract(Hero, { members: { helth: {}, title: t.optional(t.string) } });
      expect(lossAt("$.health", new Hero(), Hero)).to.include('"helth"');
      defineContract(Hero, { ignore: ["Scratch"] });
      lossAt("$.scratch", new Hero(), Hero);
    });

    it("refuses flags that a number would round", () => {
      const Flags = t.flags({ First: 1, High: 2 ** 60 });
      roundTrip(2 ** 60, Flags);
      failure(() => Json.deserialize('"First, High"', Flags), "out-of-range");
    });
  },
  { losses: "error" },
);

describe("losses", () => {
  it("warn once per class, and not for an instance in a call with no type", () => {
    class Potion {
      heal = 5;
    }
    const { warn } = console;
    const lines: string[] = [];
    console.warn = (line) => lines.push(line);
    try {
      MsgPack.serialize([new Potion()]);
      MsgPack.serialize([new Potion()], t.array(t.any), { losses: "ignore" });
      expect(lines).to.eql([]);
      for (const format of [Json, MsgPack]) format.serialize([1, new Potion(), new Potion()], t.array(t.any));
    } finally {
      console.warn = warn;
    }
    expect(lines).to.have.length(1);
    expect(lines[0]).to.match(/Potion.* at \$\[1\]/);
  });
});

describe("plain data", () => {
  it("keeps the order of a Map", () => {
    const scores = new Map([
      ["b", 0],
      ["30", 1],
      ["4", 2],
    ]);
    const Scores = t.map(t.string, t.int8);
    for (const copy of [clone(scores), clone(scores, Scores), fromPlain(toPlain(scores, Scores), Scores)])
      expect([...copy]).to.eql([...scores]);
  });
});

describe("date patterns", () => {
  const moment = new Date("2009-06-15T13:45:30Z");
  const write = (pattern) => Json.serialize(moment, Date, { dateFormat: { pattern }, losses: "ignore" });
  const STANDARD = {
    o: "2009-06-15T13:45:30.0000000Z",
    s: "2009-06-15T13:45:30",
    u: "2009-06-15 13:45:30Z",
    R: "Mon, 15 Jun 2009 13:45:30 GMT",
  };

  it("include .NET's standard ones", () => {
    for (const [pattern, text] of Object.entries(STANDARD)) {
      expect(write(pattern)).to.equal(`"${text}"`);
      expect(Json.deserialize(`"${text}"`, Date, { dateFormat: { pattern } })).to.eql(moment);
    }
  });

  it("are refused if they cannot read their own output", () => {
    for (const pattern of ["G", "d", "yyyyMd", "yyy-MM-dd", "yyyy-MM-dd hh:mm", "YYYY"])
      failure(() => write(pattern), "unsupported");
  });
});

describe("Decimal and Guid", () => {
  it("drop only zeros that do not fit, as .NET does", () => {
    const texts = [`1.${"0".repeat(40)}`, "79228162514264337593543950335.0", "0e-50", "0e999", "1e0002", "100e-30"];
    expect(texts.map((text) => String(new Decimal(text)))).to.eql([
      `1.${"0".repeat(28)}`,
      "79228162514264337593543950335",
      `0.${"0".repeat(28)}`,
      "0",
      "100",
      `0.${"0".repeat(27)}1`,
    ]);
    for (const text of ["1e29", "1e-29", "1e999999999999"]) failure(() => new Decimal(text), "out-of-range");
  });

  it("take new ids from the host", () => {
    const { random } = Math;
    Math.random = () => 0;
    try {
      expect(String(Guid.newGuid()))
        .to.match(/^.{14}4...-[89ab]/)
        .and.not.equal(String(Guid.newGuid()));
    } finally {
      Math.random = random;
    }
  });
});

describe("options", () => {
  it("are refused if misplaced, misspelt by case or of the wrong type, also after a good call", () => {
    Json.serialize(1, t.any, { limits: {} });
    const wrong: any[] = [
      { maxBytes: 1 },
      { maxdepth: 1 },
      { limits: { strict: true } },
      { limits: { MaxBytes: 1 } },
      { limits: 5 },
      { limits: { maxDepth: "5" } },
      { Strict: true },
      { strict: "yes" },
      { codegen: 0 },
      { indent: -1 },
      { dateFormat: {} },
      { context: {} },
      { losses: "log" },
      new SerializationContext(),
      "compact",
    ];
    for (const options of wrong) failure(() => Json.serialize(1, t.any, options), "unsupported");
    failure(() => t.object({ a: { type: Vector3, Required: true } as any }), "unsupported");
    failure(() => defineContract(class {}, { aliases: "x" as any }), "unsupported");
    expect(Json.serialize(1, t.any, { slot: "mine" } as any)).to.equal("1");
  });
});
