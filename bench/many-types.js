import { defineContract, Guid, Json, MsgPack, t, Vector2, Vector3 } from "twinpack";

const SAMPLES = [
  [t.int32, -70000],
  [t.string, "a name"],
  [t.boolean, true],
  [t.float64, 0.1],
  [t.float32, 1.5],
  [t.uint8, 200],
  [Vector3, new Vector3(1, 2.5, 3)],
  [Vector2, new Vector2(0.1, 2)],
  [t.array(t.int16), [1, 2, 300]],
  [t.array(t.string), ["a", "ü"]],
  [t.map(t.string, t.number), new Map([["a", 0.5]])],
  [t.nullable(t.string), null],
  [t.optional(t.int32), 4],
  [Date, new Date(1e12)],
  [Guid, Guid.empty],
  [t.any, { a: [1, "b"] }],
];

/** Puts 40 other classes through every path, as a real game would, so that no shared call site sees only one type. */
export function useManyTypes() {
  const uses = Array.from({ length: 40 }, (_, i) => {
    const Class = class {};
    const fields = Array.from({ length: 3 + (i % 6) }, (_, k) => [
      `field${i}_${k}`,
      ...SAMPLES[(i * 5 + k * 3) % SAMPLES.length],
    ]);
    defineContract(Class, {
      name: `Other${i}`,
      members: Object.fromEntries(fields.map(([name, type]) => [name, type])),
    });
    return [
      t.array(Class),
      [Object.assign(new Class(), Object.fromEntries(fields.map(([name, , value]) => [name, value])))],
    ];
  });
  const settings = [
    [MsgPack, {}],
    [MsgPack, { layout: "compact" }],
    [MsgPack, { codegen: false }],
    [Json, {}],
  ];
  for (let round = 0; round < 200; round++) {
    for (const [type, value] of uses) {
      for (const [format, options] of settings)
        format.deserialize(format.serialize(value, type, options), type, options);
    }
  }
}
