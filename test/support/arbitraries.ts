// Random types, each with the arbitrary of its values.
import fc from "fast-check";
import {
  Color32,
  DateTimeOffset,
  Decimal,
  defineContract,
  Guid,
  Quaternion,
  t,
  TimeSpan,
  Vector2,
  Vector3,
} from "../../src/index.js";

export interface Typed {
  type: any;
  values: fc.Arbitrary<any>;
}

const text = fc.oneof(fc.string(), fc.string({ unit: "binary", maxLength: 40 }));
const key = fc.oneof(fc.constantFrom("a", "_type", "$value", "$id", "$ref", "__proto__", "constructor", "0"), text);
const double = fc.oneof(
  fc.double(),
  fc.integer(),
  fc.float(),
  fc.integer().map((n) => n / 100),
);
const float = fc.oneof(
  fc.float(),
  fc.integer({ min: -1e6, max: 1e6 }).map((n) => Math.fround(n / 997)),
);
const date = fc.date({ noInvalidDate: true });
const guid = fc.uint8Array({ minLength: 16, maxLength: 16 }).map(Guid.fromBytes);
const int64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const dictionary = (values) =>
  fc.array(fc.tuple(key, values), { maxLength: 4 }).map((entries) => Object.fromEntries(entries));
const list = (values) => fc.array(values, { maxLength: 4 });

export const jsonValues = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    text,
    fc.boolean(),
    fc.constant(null),
    double.filter(Number.isFinite),
    list(tie("value")),
    dictionary(tie("value")),
  ),
})).value as fc.Arbitrary<any>;

const anyValues = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "small" },
    ...[jsonValues, double, fc.bigInt(), date, guid, fc.uint8Array(), fc.constantFrom("$Map", "$object", "$Date")],
    ...[list(tie("value")), dictionary(tie("value")), list(text).map((items) => new Set(items))],
    list(fc.tuple(fc.oneof(fc.integer(), key), tie("value"))).map((entries: any) => new Map(entries)),
  ),
})).value;

const integer = (type, min, max) => ({ type, values: fc.integer({ min, max }) });
const LEAVES: Typed[] = [
  { type: t.boolean, values: fc.boolean() },
  { type: t.string, values: text },
  integer(t.int8, -128, 127),
  integer(t.uint8, 0, 255),
  integer(t.int16, -32768, 32767),
  integer(t.uint16, 0, 65535),
  integer(t.int32, -(2 ** 31), 2 ** 31 - 1),
  integer(t.uint32, 0, 2 ** 32 - 1),
  integer(t.enum({ A: 0, B: 200 }), -1, 200),
  integer(t.flags({ A: 1, B: 2, C: 8 }), 0, 16),
  { type: t.safeInt, values: fc.maxSafeInteger() },
  { type: t.int64, values: int64 },
  { type: t.number, values: double },
  { type: t.float64, values: double },
  { type: t.float32, values: float },
  { type: t.bytes, values: fc.uint8Array() },
  { type: t.literal("a", 1), values: fc.constantFrom("a", 1) },
  { type: t.any, values: anyValues },
  { type: Date, values: date },
  { type: Guid, values: guid },
  { type: TimeSpan, values: int64.map((ticks) => new TimeSpan(ticks)) },
  { type: Decimal, values: fc.tuple(int64, fc.nat(28)).map(([digits, scale]) => new Decimal(`${digits}e-${scale}`)) },
  {
    type: DateTimeOffset,
    values: fc
      .tuple(fc.integer(), fc.integer({ min: -840, max: 840 }), fc.nat(9999))
      .map(([n, offset, ticks]) => new DateTimeOffset(n * 1001, offset, ticks)),
  },
  { type: Vector2, values: fc.tuple(double, double).map((parts) => new Vector2(...parts)) },
  { type: t.vector(Vector3, t.float32), values: fc.tuple(float, float, float).map((parts) => new Vector3(...parts)) },
  { type: Quaternion, values: fc.tuple(float, float, float, float).map((parts) => new Quaternion(...parts)) },
  { type: Color32, values: fc.tuple(fc.nat(255), fc.nat(255)).map((parts) => new Color32(...parts)) },
];

type Field = [typed: Typed, isOptional: boolean];

let classesMade = 0;

function objectOf(fields: Field[], prefix = "m", create: () => object = () => ({})) {
  const entries = fields.map(([typed, isOptional], i) => [`${prefix}${"x".repeat(i)}`, typed, isOptional] as const);
  const members = Object.fromEntries(
    entries.map(([name, { type }, isOptional]) => [name, isOptional ? t.optional(type) : type]),
  );
  const requiredKeys = entries.filter(([, , isOptional]) => !isOptional).map(([name]) => name);
  const values = fc.record(Object.fromEntries(entries.map(([name, typed]) => [name, typed.values])), { requiredKeys });
  return { members, values: values.map((data) => Object.assign(create(), data)) };
}

function hierarchyOf(baseFields: Field[], ownFields: Field[]): Typed {
  class Base {}
  class Derived extends Base {}
  const [base, own] = [objectOf(baseFields, "m", () => new Base()), objectOf(ownFields, "own", () => new Derived())];
  defineContract(Base, { name: `Base${++classesMade}`, members: base.members, include: "marked" });
  defineContract(Derived, { name: `Derived${classesMade}`, members: own.members });
  return {
    type: Base,
    values: fc.oneof(
      base.values,
      fc.tuple(own.values, base.values).map(([derived, data]) => Object.assign(derived, data)),
    ),
  };
}

function unionOf(first: Field[], second: Field[]): Typed {
  const [a, b] = [objectOf(first, "m", () => ({ kind: "a" })), objectOf(second, "m", () => ({ kind: "b" }))];
  return {
    type: t.union("kind", { a: t.object(a.members), b: t.object({ ...b.members, kind: t.literal("b") }) }),
    values: fc.oneof(a.values, b.values),
  };
}

function listWithIds(fields: Field[]): Typed {
  const { members, values } = objectOf(fields);
  return {
    type: t.array(t.object({ ...members, id: t.uint8 }), { id: "id" }),
    values: fc.array(
      fc.tuple(fc.nat(7), values).map(([id, item]) => ({ ...item, id })),
      { maxLength: 6 },
    ),
  };
}

export const types = fc.letrec<{ typed: Typed }>((tie) => {
  const inner = tie("typed");
  const fields = list(fc.tuple(inner, fc.boolean())) as fc.Arbitrary<Field[]>;
  return {
    typed: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: fc.constantFrom(...LEAVES), weight: 8 },
      inner.map(({ type, values }) => ({ type: t.array(type), values: list(values) })),
      inner.map(({ type, values }) => ({ type: t.nullable(type), values: fc.option(values) })),
      inner.map(({ type, values }) => ({ type: t.record(type), values: dictionary(values) })),
      fc.tuple(fc.constantFrom(LEAVES[1], LEAVES[2]), inner).map(([keys, { type, values }]) => ({
        type: t.map(keys.type, type),
        values: list(fc.tuple(keys.values, values)).map((entries: any) => new Map(entries)),
      })),
      fc.constant({ type: t.set(t.int32), values: list(fc.integer()).map((items) => new Set(items)) }),
      fc.tuple(inner, inner).map(([a, b]) => ({ type: t.tuple(a.type, b.type), values: fc.tuple(a.values, b.values) })),
      {
        arbitrary: fields
          .map((list) => objectOf(list))
          .map(({ members, values }) => ({ type: t.object(members), values })),
        weight: 3,
      },
      { arbitrary: fc.tuple(fields, fields).map((both) => hierarchyOf(...both)), weight: 2 },
      fc.tuple(fields, fields).map((both) => unionOf(...both)),
      fields.map(listWithIds),
    ),
  };
}).typed;

/** A type, with `count` values of it. */
export const typedValues = (count = 1) =>
  types.chain(({ type, values }) =>
    fc.record({ type: fc.constant(type), values: fc.array(values, { minLength: count, maxLength: count }) }),
  );

export const writerOptions = fc.record(
  {
    layout: fc.constant("compact"),
    typeInformation: fc.constant("always"),
    formatting: fc.constantFrom("lines", "indented"),
    enums: fc.constantFrom("name", "number"),
    references: fc.constant("preserve"),
  },
  { requiredKeys: [] },
) as fc.Arbitrary<any>;

/** Seeded, so that a failure can be run again. PROPERTY_SEED and PROPERTY_RUNS search further. */
export const runs = (numRuns) => ({
  seed: Number(process.env.PROPERTY_SEED ?? 1),
  numRuns: Number(process.env.PROPERTY_RUNS ?? numRuns),
  endOnFailure: true,
});
