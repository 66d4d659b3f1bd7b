// The classes and the save that test/fixtures/interop/README.md describes.
import { dataContract, dataMember, Guid, Quaternion, t, TimeSpan, Uri, Vector3, Version } from "../../src/index.js";
import { make } from "./paths.js";

export const interopFile = (version, name) => `test/fixtures/interop/${version}/${name}`;

export enum Rarity {
  Common = 0,
  Rare = 1,
  Epic = 10,
}
export enum Status {
  None = 0,
  Burning = 1,
  Frozen = 2,
  Hidden = 4,
}

@dataContract("Game.Color")
class Tint {
  @dataMember(t.float32) r = 1;
  @dataMember(t.float32) g = 0;
  @dataMember(t.float32) b = 0;
  @dataMember(t.float32) a = 1;
}

@dataContract("Game.Item")
class Item {
  @dataMember(t.string) Name = "";
  @dataMember(t.int32) Count = 0;
  @dataMember(t.enum(Rarity)) Rarity = Rarity.Common;
}

@dataContract("Game.Weapon")
class Weapon extends Item {
  @dataMember(t.float32) Damage = 0;
}

@dataContract("Game.Potion")
class Potion extends Item {
  @dataMember(TimeSpan) Duration = TimeSpan.zero;
}

@dataContract("Game.Settings")
class Settings {
  @dataMember(t.float32, { name: "vol" }) Volume = 0;
  @dataMember(t.boolean) Invert = false;
}

@dataContract("Game.Save")
export class Save {
  @dataMember(Guid) Id;
  @dataMember(t.string) Player;
  @dataMember(t.int32) Level;
  @dataMember(t.int64) Score;
  @dataMember(t.float64) Progress;
  @dataMember(Date) SavedAt;
  @dataMember(Uri) Avatar;
  @dataMember(Version) Build;
  @dataMember(Vector3) Position;
  @dataMember(t.vector(Quaternion, t.float32)) Rotation;
  @dataMember(Tint) Tint;
  @dataMember(t.flags(Status)) Status;
  @dataMember(t.array(t.nullable(Item))) Inventory;
  @dataMember(t.map(t.string, t.int32)) Stats;
  @dataMember(t.map(t.int32, t.string)) Slots;
  @dataMember(t.set(t.string)) Flags;
  @dataMember(t.bytes) Fog;
  @dataMember(t.nullable(t.int32)) Guild;
  @dataMember(Settings) Settings;
}

export const unitySave = () =>
  make(Save, {
    Id: Guid.parse("3f2504e0-4f89-41d3-9a0c-0305e82c3301"),
    Player: "Zoë 龍",
    Level: 300,
    Score: 5000000000n,
    Progress: 0.625,
    SavedAt: new Date("2024-02-29T12:34:56.789Z"),
    Avatar: new Uri("https://example.com/a.png"),
    Build: new Version(1, 4, 2),
    Position: new Vector3(1.5, -2, 300.25),
    Rotation: new Quaternion(0, Math.fround(0.6), 0, Math.fround(0.8)),
    Tint: make(Tint, { g: 0.5, b: 0.25 }),
    Status: Status.Burning | Status.Hidden,
    Inventory: [
      make(Item, { Name: "Rope", Count: 2 }),
      make(Weapon, { Name: "Axe", Count: 1, Rarity: Rarity.Epic, Damage: 12.5 }),
      make(Potion, { Name: "Haste", Count: 1000, Rarity: Rarity.Rare, Duration: TimeSpan.fromSeconds(90) }),
      null,
    ],
    Stats: new Map(Object.entries({ hp: 70000, luck: -5 })),
    Slots: new Map([
      [1, "Axe"],
      [200, "Rope"],
    ]),
    Flags: new Set(["intro", "boss1"]),
    Fog: Uint8Array.of(0, 1, 254, 255),
    Guild: null,
    Settings: make(Settings, { Volume: 0.75, Invert: true }),
  });
