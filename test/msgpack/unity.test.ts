import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { readFileSync } from "node:fs";
import {
  Bounds,
  DateTimeOffset,
  Decimal,
  Guid,
  Json,
  Matrix4x4,
  MsgPack,
  Quaternion,
  Rect,
  t,
  TimeSpan,
  Uri,
  Vector2,
  Vector3,
  Vector4,
  Version,
} from "../../src/index.js";
import { fromHex, hex, make } from "../support/paths.js";
import { interopFile, Rarity, Save, Status, unitySave } from "../support/unity.js";

const dialect = "gamedevware";
const float = (Class) => t.vector(Class, t.float32);
const floats = (Class, text) => [float(Class), new Class(...text.split(", ").map(Math.fround))];
const pairs = (text, key, value) =>
  new Map(text.split(", ").map((pair) => [key(pair.split(": ")[0]), value(pair.split(": ")[1])]));
const INTEGERS = { Byte: t.uint8, SByte: t.int8, Int16: t.int16, UInt16: t.uint16, Int32: t.int32, UInt32: t.uint32 };
const PARSED = { Decimal, Guid, Uri, Version, TimeSpan, DateTimeOffset };

/** The type and value that a row describes in words. */
function expectationOf({ type, value }): any[] {
  if (INTEGERS[type]) return [INTEGERS[type], Number(value)];
  if (PARSED[type]) return [PARSED[type], PARSED[type].parse(value)];
  return {
    Boolean: () => [t.boolean, true],
    Int64: () => [t.int64, BigInt(value)],
    UInt64: () => [t.uint64, BigInt(value)],
    Single: () => [t.float32, Math.fround(value)],
    Double: () => [t.float64, Number(value)],
    String: () => [t.string, value],
    DateTime: () => [Date, new Date(value.replace(/ \(.*/, "Z"))],
    "byte[]": () => [t.bytes, fromHex(value)],
    Rarity: () => [t.enum(Rarity), Rarity[value] ?? parseInt(value)],
    Status: () => [t.flags(Status), Status.Burning | Status.Hidden],
    "Int32?": () => [t.nullable(t.int32), null],
    "int[]": () => [t.array(t.int32), [1, 2, 300]],
    "HashSet<string>": () => [t.set(t.string), new Set(["a", "b"])],
    "Dictionary<string,int>": () => [t.map(t.string, t.int32), pairs(value, String, Number)],
    "Dictionary<int,string>": () => [t.map(t.int32, t.string), pairs(value, Number, String)],
    DictionaryEntry: () => [t.entry(t.string, t.int32), ["gold", 5]],
    anonymous: () => [t.object({ field1: t.int32, field2: t.int32 }), { field1: 1, field2: 2 }],
    Vector2: () => floats(Vector2, value),
    Vector3: () => floats(Vector3, value),
    Vector4: () => floats(Vector4, value),
    Quaternion: () => floats(Quaternion, value),
    Rect: () => floats(Rect, value),
    Bounds: () => [Bounds, new Bounds(new Vector3(1, 2, 3), new Vector3(0.5, 0.5, 4))],
    Matrix4x4: () => [Matrix4x4, make(Matrix4x4, { m03: 10, m13: 20, m23: 30 })],
  }[type]();
}

for (const [version, options] of [
  ["2.4.2", {}],
  ["1.0.13", { endianness: "little" }],
] as any) {
  describe(`GameDevWare.Serialization ${version}`, () => {
    for (const row of JSON.parse(readFileSync(interopFile(version, "values.json"), "utf8"))) {
      it(`${row.type} ${JSON.stringify(row.value)}`, () => {
        const [type, value] = expectationOf(row);
        // C# writes a DateTimeOffset's text to the millisecond only.
        const asText = type === DateTimeOffset ? new DateTimeOffset(value.unixMs, value.offsetMinutes) : value;
        deepStrictEqual(Json.deserialize(row.json, type), asText);
        deepStrictEqual(MsgPack.deserialize(fromHex(row.msgpack), type, options), version === "2.4.2" ? value : asText);
        if (version !== "2.4.2") return;
        // A Date has neither ticks nor a kind.
        if (!/7891234|Unspecified/.test(row.value))
          expect(hex(MsgPack.serialize(value, type, { dialect }))).to.equal(row.msgpack);
        // C#'s bare NaN is not JSON; it reads the quoted form too.
        deepStrictEqual(
          JSON.parse(Json.serialize(value, type, { dialect })),
          JSON.parse(row.json.replace(/^(NaN|-Infinity)$/, '"$1"')),
        );
      });
    }

    it("reads the save", () => {
      for (const codegen of [true, false])
        deepStrictEqual(
          MsgPack.deserialize(readFileSync(interopFile(version, "save.msgpack")), Save, { ...options, codegen }),
          unitySave(),
        );
    });
  });
}

describe("the gamedevware dialect", () => {
  const file = (name) => readFileSync(interopFile("2.4.2", name));

  for (const [name, typeInformation] of [
    ["save", undefined],
    ["save.no-types", "never"],
  ] as any) {
    it(`writes ${name}`, () => {
      for (const codegen of [true, false]) {
        const options = { dialect, typeInformation, codegen } as const;
        expect(hex(MsgPack.serialize(unitySave(), Save, options))).to.equal(hex(file(`${name}.msgpack`)));
        expect(JSON.parse(Json.serialize(unitySave(), Save, options))).to.eql(
          JSON.parse(file(`${name}.json`).toString()),
        );
      }
    });
  }

  it("reads the JSON save, and the saves with no types", () => {
    deepStrictEqual(Json.deserialize(file("save.json"), Save), unitySave());
    const expected = Json.deserialize(file("save.json"), Save, { typeInformation: "never" });
    deepStrictEqual(Json.deserialize(file("save.no-types.json"), Save), expected);
    deepStrictEqual(MsgPack.deserialize(file("save.no-types.msgpack"), Save), expected);
  });

  it("names another assembly", () => {
    expect(Json.serialize(unitySave(), Save, { dialect, assembly: "Mod" })).to.include('"Game.Save, Mod"');
  });
});
