import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual } from "node:assert";
import { seededRandom } from "../../bench/random.js";
import { plainContext } from "../../src/api/plain.js";
import { finishError } from "../../src/core/errors.js";
import "../../src/fast/index.js";
import {
  Decimal,
  defineContract,
  Json,
  JsonReader,
  JsonWriter,
  MsgPack,
  MsgPackReader,
  MsgPackWriter,
  t,
  Vector3,
} from "../../src/index.js";
import { runs, typedValues } from "../support/arbitraries.js";
import { mutate, outcome } from "../support/mutate.js";
import { fromHex, make } from "../support/paths.js";

// A bare reader or writer has no fast path, so it says what is right.
function bareRead(format, input, type, options?) {
  const reader: any = new (format === Json ? JsonReader : MsgPackReader)(plainContext(options), input);
  try {
    const value = reader.read(type);
    reader.expectEnd();
    return value;
  } catch (error) {
    throw finishError(error, reader.position());
  }
}

function bareWrite(format, value, type, options?) {
  const writer = new (format === Json ? JsonWriter : MsgPackWriter)(plainContext(options));
  try {
    writer.write(value, type);
    return format === Json ? writer.toString() : writer.toBytes();
  } catch (error) {
    throw finishError(error);
  }
}

function expectSameRead(format, input, type, options = {}) {
  const expected: any = outcome(() => bareRead(format, input, type, options));
  for (const codegen of [true, false]) {
    const actual = outcome(() => format.deserialize(input, type, { ...options, codegen }));
    if (!JSON.stringify(actual, (_, it) => (typeof it === "bigint" ? 0 : it)).includes("not MessagePack: it is"))
      deepStrictEqual(actual, expected);
  }
}

/** The host drops the earlier value of a repeated key, so a fault in that one is not seen. */
function hasRepeatedKey(bytes) {
  const count = (text) => text.replace(/"(\\.|[^"\\])*"/g, "").split(":").length;
  try {
    const text = Buffer.from(bytes).toString();
    return count(text) !== count(JSON.stringify(JSON.parse(text)));
  } catch {
    return false;
  }
}

function expectSameWrite(format, value, type, options = {}) {
  const expected = outcome(() => bareWrite(format, value, type, options));
  for (const codegen of [true, false])
    deepStrictEqual(
      outcome(() => format.serialize(value, type, { ...options, codegen })),
      expected,
    );
}

// With these among its members, a type is mostly float32, and its JSON is not left to the host.
const floatMembers = Object.fromEntries(Array.from("abcdefghijklmnop", (name) => [name, t.optional(t.float32)]));

describe("the fast paths and the serializers", () => {
  it("write the same bytes and errors, for right and wrong values", () => {
    fc.assert(
      fc.property(
        typedValues(),
        typedValues(),
        fc.constantFrom("map", "compact"),
        ({ type, values }, other, layout) => {
          for (const format of [Json, MsgPack])
            for (const item of [values[0], other.values[0]])
              expectSameWrite(format, { item, list: [item] }, t.object({ item: type, list: t.array(type) }), {
                layout,
                losses: "ignore",
              });
        },
      ),
      runs(300),
    );
  });

  it("read the same values and errors, from whole and damaged input", () => {
    fc.assert(
      fc.property(
        typedValues(),
        fc.nat(),
        fc.constantFrom("map", "compact"),
        fc.constantFrom({}, floatMembers),
        ({ type, values: [item] }, seed, layout: any, floats) => {
          const random = seededRandom(seed);
          const holder = t.object({ item: type, list: t.array(type), ...floats, rest: t.string });
          for (const format of [Json, MsgPack] as any[]) {
            const bytes = Buffer.from(
              format.serialize(
                { item, list: [item], ...(floats === floatMembers && { b: 0.1 }), rest: "x".repeat(40) },
                holder,
                { layout },
              ),
            );
            for (let i = 0; i < 8; i++) {
              const input = i ? mutate(bytes, (limit) => Math.floor(random() * limit)) : bytes;
              if (format === Json && hasRepeatedKey(input)) continue;
              expectSameRead(format, format === Json ? Buffer.from(input).toString() : input, holder, { layout });
            }
          }
        },
      ),
      runs(300),
    );
  });

  it("read compact data from before a variant had its tag as a member", () => {
    const before = t.union("kind", { box: t.object({ w: t.int8 }) });
    const after = t.union("kind", { box: t.object({ w: t.int8, kind: t.literal("box") }) });
    const bytes = MsgPack.serialize([{ kind: "box", w: 2 }], t.array(before), { layout: "compact" });
    for (const codegen of [true, false])
      expect(MsgPack.deserialize(bytes, t.array(after), { codegen, layout: "compact" })).to.eql([
        { kind: "box", w: 2 },
      ]);
  });

  it("take a class's required tag member from the envelope", () => {
    class Box {
      w = 0;
      kind = "";
    }
    defineContract(Box, { members: { w: t.int8, kind: { type: t.string, required: true } } });
    const bytes = MsgPack.serialize({ kind: "box", $value: [2] });
    for (const codegen of [true, false])
      deepStrictEqual(
        MsgPack.deserialize(bytes, t.union("kind", { box: Box }), { codegen, layout: "compact" }),
        make(Box, { w: 2, kind: "box" }),
      );
  });

  it("find the same fault first in a dictionary whose key is an object that is cut off", () => {
    for (const type of [t.record(t.int8), t.map(t.string, t.int8)])
      expectSameRead(MsgPack, fromHex("82 81 a161 a5 6161"), type);
  });
});

describe("typed JSON through the host", () => {
  class Pet {
    name = "";
    age = 0;
  }
  class Dog extends Pet {}
  defineContract(Pet, { name: "HostPet", members: { name: { type: t.string, aliases: ["title"] }, age: t.uint8 } });
  defineContract(Dog, { name: "HostDog" });
  const twice = t.custom({
    serialize: (writer, it: number) => writer.writeRaw(`${it}.00`),
    deserialize: (reader) => +reader.readNumberText(),
  });
  const Shape = t.union("kind", { 1: t.object({ r: t.number }), box: t.object({ w: t.number }) });

  const texts: [any, string[]][] = [
    [
      t.number,
      ["9007199254740993", "9007199254740992", "1e21", "123456789012345678901234", "1e999", "-0", '"5"', '"NaN"'],
    ],
    [t.int32, ["-0", "1.0", "1e2", "1.5", "2147483648", "null"]],
    [t.int64, ["9007199254740993", "1e3", '"12"', "1.5"]],
    [t.boolean, ["true", "false", "truer", "true ", "1"]],
    [t.string, ['"a"', '"a\\n"', '"a\n"', "'a'", "1"]],
    [t.float32, ["0.1", "1e39", "16777217"]],
    [Decimal, ["1.10", "100", "1e2", '"1.10"']],
    [
      t.any,
      ["[9007199254740993]", '{"a":{"_type":"HostDog"}}', '{"__proto__":1}', "[1e30,0.12345678901234567]", "[-0]"],
    ],
    [t.map(t.string, t.int8), ['{"30":1,"4":2}', '{"a":1,"4":2}', '[["a",1]]', '{"__proto__":1}']],
    [t.record(Vector3), ['{"__proto__":{"x":1},"b":[1,2,3]}']],
    [t.array(t.optional(Date)), ['[null,0,"2024-02-30T00:00:00.000Z"]', '["2024-02-29T00:00:00.000Z",null]']],
    [
      Pet,
      [
        '{"age":1,"name":"a"}',
        '{"Name":"a"}',
        '{"title":"a"}',
        '{"x":[[1]],"age":2}',
        '{"age":1,"_type":"HostDog"}',
        '{"_type":"Cat"}',
        '{"$ref":1}',
        '["a",1]',
        "{name:'a',}",
        '{"age":1,"age":2}',
        '{\n"age":\n300}',
      ],
    ],
    [
      Shape,
      [
        '{"kind":1,"r":2}',
        '{"kind":"1","r":2}',
        '{"kind":1.0,"r":2}',
        '{"w":1,"kind":"box"}',
        '{"kind":"box"}',
        '{"kind":2}',
      ],
    ],
    [t.check(t.array(Pet), { maxLength: 1 }), ["[{},{}]", "[{}]"]],
    [t.array(twice), ["[1.50,2]"]],
  ];
  for (const [type, inputs] of texts)
    it(`reads ${inputs[0]} and its like as the reader does`, () => {
      for (const floats of [{}, floatMembers]) {
        const holder = t.object({ first: Pet, it: type, ...floats });
        for (const input of inputs)
          for (const options of [{}, { strict: true }, { unknownMembers: "error" }, { limits: { maxDepth: 2 } }])
            // The reader takes no short cut in the last characters.
            expectSameRead(Json, `{"first":{"name":"","age":0},"it":${input}}${" ".repeat(20)}`, holder, options);
      }
    });

  it("keeps the text of a type that is mostly float32, unless that is indented", () => {
    const type = t.array(t.object({ x: t.float32, y: t.float32, on: t.boolean }));
    const parsed: string[] = [];
    const { parse } = JSON;
    const inputs = ['[{"x":0.1,"y":2,"on":true}]', '[\n{"x":0.1,"y":2,"on":true}]'];
    JSON.parse = (text) => (parsed.push(text), parse(text));
    try {
      for (const input of inputs)
        expect(Json.deserialize(input, type)).to.eql([{ x: Math.fround(0.1), y: 2, on: true }]);
    } finally {
      JSON.parse = parse;
    }
    expect(parsed).to.eql([inputs[1]]);
  });

  it("generates nothing anew for an inline array", () => {
    const Point = t.object({ x: t.float32, y: t.float32 });
    const write = () => Json.serialize([{ x: 1, y: 2 }], t.array(Point));
    const { Function } = globalThis;
    let made = 0;
    write();
    globalThis.Function = new Proxy(Function, { construct: (_, args) => (made++, new Function(...args)) });
    try {
      expect([write(), made]).to.eql(['[{"x":1,"y":2}]', 0]);
    } finally {
      globalThis.Function = Function;
    }
  });

  it("keeps the order of a map's keys", () => {
    const { it } = Json.deserialize('{"it":{"b":1,"30":2,"4":3}}', t.object({ it: t.map(t.string, t.int8) }));
    expect([...it.keys()]).to.eql(["b", "30", "4"]);
  });

  it("writes what the writer does", () => {
    const values: [any, unknown][] = [
      [t.array(t.number), [-0, 2 ** 53, 2 ** 60, 1e21, 1e-7, NaN]],
      [t.array(t.float32), [0.1, -0, 1e-50, 1e30, 16777217]],
      [t.array(t.string), ["\ud800", "\udfff\ud800", "C:\\udata", "\u2028"]],
      [t.record(t.int8), { "\ud800": 1, 4: 2, toJSON: 3 }],
      [
        t.map(t.string, twice),
        new Map([
          ["b", 1],
          ["4", 2],
        ]),
      ],
      [t.any, { a: [make(Dog, { name: "\udc00" }), undefined, new Date(0)] }],
      [
        t.array(Shape),
        [
          { kind: 1, r: 1 },
          { kind: "box", w: 2 },
        ],
      ],
      [t.array(Pet), [new Dog(), { name: "literal", age: 1 }, make(Pet, { age: -1 })]],
      [Float32Array, Float32Array.of(0.1, NaN)],
    ];
    for (const [type, it] of values)
      for (const options of [{ losses: "ignore" }, { losses: "error" }])
        expectSameWrite(Json, { a: 1, it, z: 2 }, t.object({ a: twice, it: type, z: twice }), options);
  });

  it("mends and reports half of a surrogate pair in untyped data", () => {
    for (const value of [["\ud800"], { "\udc00": 1 }, ["\udfff\ud800"], ["C:\\ud800", "🐉"]])
      for (const losses of ["ignore", "error"]) expectSameWrite(Json, value, t.any, { losses });
    expect(Json.serialize({ "a\ud800": "\\ud800" }, t.any, { losses: "ignore" })).to.equal('{"a\ufffd":"\\\\ud800"}');
  });

  it("gives the host the text, and runs a constructor and its hooks once", () => {
    const calls: string[] = [];
    class Hooked {
      big = 0n;
      constructor() {
        calls.push("new");
      }
      onDeserialized() {
        calls.push(`read ${this.big}`);
      }
    }
    defineContract(Hooked, { members: { big: t.int64 } });
    const { parse } = JSON;
    JSON.parse = (text) => (calls.push("parse"), parse(text));
    try {
      Json.deserialize('[{"big":1},{"big":9007199254740993}]', t.array(Hooked));
    } finally {
      JSON.parse = parse;
    }
    expect(calls).to.eql(["parse", "new", "read 1", "new", "read 9007199254740993"]);
  });
});
