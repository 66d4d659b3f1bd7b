// The classes and the values that test/fixtures/interop/messagepack-csharp/README.md describes.
import {
  Bounds,
  Color,
  Color32,
  DateTimeOffset,
  Decimal,
  defineContract,
  Guid,
  Matrix4x4,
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
import { make } from "../support/paths.js";

/** A class whose members have these keys, or else 0, 1, 2 and so on. */
function keyed(members, keys?, Base: any = Object, options = {}): any {
  const Class = Base === Object ? class {} : class extends Base {};
  const entries = Object.entries(members).map(([name, type], i) => [name, { type, key: keys?.[i] ?? i }]);
  return defineContract(Class, { ...options, members: Object.fromEntries(entries) });
}

const Team = t.enum({ None: 0, Red: 1, Blue: 200 });
export const Move = keyed({ To: Vector3, Run: t.boolean });
const Chat: any = defineContract(class {}, {
  members: { Text: { type: t.string, name: "text" }, To: { type: t.nullable(t.int32), name: "to" } },
});
class Quit {}
export const Item = keyed({ Id: t.int32 }, [0], Object, { abstract: true });
export const Sword = keyed({ Damage: t.float32 }, [1], Item, { name: "Arena.Sword" });
const Potion = keyed({ Lasts: TimeSpan }, [2], Item);
const Commands = t.array(t.nullable(t.keyedUnion({ 0: Move, 1: Chat, 5: Quit })));
const Items = t.array(t.keyedUnion({ 0: Sword, 1: Potion }));
const Player = keyed(
  {
    Id: t.int32,
    Name: t.string,
    Team,
    Buffs: t.flags({ Haste: 1, Shield: 2, Rage: 8 }),
    Pos: Vector3,
    Guild: t.nullable(t.int32),
    Scores: t.array(t.int32),
  },
  [0, 1, 3, 4, 7, 8, 9],
);
const Settings = defineContract(class {}, {
  members: { Volume: t.float32, Lang: t.string, Stick: Vector2, Keys: t.record(t.int32) },
});
const Maps = keyed({
  ByInt: t.map(t.int32, t.string),
  ByEnum: t.map(Team, t.int32),
  ByGuid: t.map(Guid, t.int32),
  ByName: t.map(t.string, t.int32),
  Set: t.set(t.int32),
});
const Shapes = keyed({
  V2: Vector2,
  V3: Vector3,
  V4: Vector4,
  Q: Quaternion,
  C: Color,
  C32: Color32,
  R: Rect,
  B: Bounds,
  M: Matrix4x4,
});
const Values = keyed({
  Id: Guid,
  At: Date,
  Until: DateTimeOffset,
  Played: TimeSpan,
  Gold: Decimal,
  Grade: t.char,
  Seed: t.uint64,
  Debt: t.int64,
  Fog: t.bytes,
  Home: Uri,
  Build: Version,
  Ratio: t.nullable(t.float64),
  Banned: t.nullable(Date),
});
const Match = keyed({
  Players: t.array(t.nullable(Player)),
  Commands,
  Items,
  Settings,
  Maps,
  Shapes,
  Values,
  Log: t.string,
});

const id = new Guid("01234567-89ab-cdef-0123-456789abcdef");
export const move = make(Move, { To: new Vector3(1, 2, 3), Run: true });
const player = make(Player, {
  Id: 300,
  Name: "Zoë 🐉",
  Team: 200,
  Buffs: 9,
  Pos: new Vector3(1.5, -2, 0.25),
  Guild: null,
  Scores: [1, -40, 70000],
});
const commands = [move, make(Chat, { Text: "gg", To: 7 }), new Quit(), null];
const items = [make(Sword, { Id: 1, Damage: 12.5 }), make(Potion, { Id: 2, Lasts: TimeSpan.fromSeconds(90) })];
const settings = make(Settings, { Volume: 0.75, Lang: "ja", Stick: new Vector2(0.5, -1), Keys: { jump: 32 } });
const maps = make(Maps, {
  ByInt: new Map([
    [1, "Axe"],
    [-200, "Rope"],
  ]),
  ByEnum: new Map([
    [1, 3],
    [200, 4],
  ]),
  ByGuid: new Map([[id, 9]]),
  ByName: new Map([["hp", 70000]]),
  Set: new Set([5, 1]),
});
const shapes = make(Shapes, {
  V2: new Vector2(1, 2),
  V3: new Vector3(1, 2, 3),
  V4: new Vector4(1, 2, 3, 4),
  Q: new Quaternion(0.5, -0.5, 0.5, 0.5),
  C: new Color(1, 0.5, 0.25, 0.75),
  C32: new Color32(1, 200, 3, 255),
  R: new Rect(1, 2, 30, 40),
  B: new Bounds(new Vector3(1, 2, 3), new Vector3(4, 5, 6)),
  M: make(Matrix4x4, Object.fromEntries(Object.keys(new Matrix4x4()).map((name) => [name, +name.slice(1)]))),
});
const values = make(Values, {
  Id: id,
  At: new Date("2025-07-04T10:20:30.456Z"),
  Until: DateTimeOffset.parse("2025-07-04T10:20:30.456+05:30"),
  Played: new TimeSpan(905000001),
  Gold: new Decimal("12.50"),
  Grade: "Ω",
  Seed: 2n ** 64n - 1n,
  Debt: -9007199254740993n,
  Fog: Uint8Array.of(0, 1, 254, 255),
  Home: Uri.parse("https://example.com/a?b=1"),
  Build: Version.parse("1.4.2"),
  Ratio: 0.625,
  Banned: null,
});
const match = make(Match, {
  Players: [player, null],
  Commands: commands,
  Items: items,
  Settings: settings,
  Maps: maps,
  Shapes: shapes,
  Values: values,
  Log: "tick;".repeat(100),
});

/** By file: its type and its value. */
export const FILES: Record<string, [any, any]> = {
  player: [Player, player],
  commands: [Commands, commands],
  items: [Items, items],
  settings: [Settings, settings],
  maps: [Maps, maps],
  shapes: [Shapes, shapes],
  values: [Values, values],
  match: [Match, match],
};
