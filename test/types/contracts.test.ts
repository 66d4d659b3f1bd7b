import { expect } from "chai";
import {
  dataContract,
  dataMember,
  defineContract,
  EnumType,
  Guid,
  ignoreDataMember,
  SerializationContext,
  t,
  TypeSerializer,
  Vector3,
} from "../../src/index.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, make, onEveryPath } from "../support/paths.js";

onEveryPath("_type", ({ roundTrip, write, read, wire, stored }) => {
  const axe = make(Weapon, { name: "Axe", damage: 2 });

  it("is written in three modes", () => {
    roundTrip(samplePlayer(), Player);
    const items = [new Item(), axe];
    const tags = (typeInformation) => stored(items, t.array(Item), { typeInformation }).map((item) => item._type);
    expect(tags("auto")).to.eql([undefined, "Weapon"]);
    expect(tags("always")).to.eql(["Item", "Weapon"]);
    expect(stored(axe, Item, { typeInformation: "never" })).to.eql({ name: "Axe", damage: 2 });
    expect(read(write(axe, Item), Item, { typeInformation: "never" })).not.to.be.instanceOf(Weapon);
    roundTrip(samplePlayer(), Player, { typeInformation: "always" });
  });

  it("may stand anywhere, with an assembly, or be an alias", () => {
    expect(read(wire({ name: "Axe", damage: 2, _type: "Weapon, Game, Version=1.0" }), Item))
      .to.be.instanceOf(Weapon)
      .and.eql(axe);
    expect(read(wire({ _type: "OldItem" }), Item)).to.eql(new Item());
  });

  it("never builds a class that does not fit", () => {
    for (const _type of ["Player", "Nothing", "constructor", "$Map"])
      failure(() => read(wire([{ _type }]), t.array(Item)), "unknown-type");
    failure(() => read(wire({ name: "", _type: "Item" }), Weapon), "unknown-type");
    expect(read(wire({ _type: "Player", x: 1 }), Vector3)).to.eql(new Vector3(1));
    failure(() => write(new Player(), Item), "type-mismatch");
  });

  it("refuses an unnamed subclass, and says what to add", () => {
    class Shield extends Item {}
    expect(failure(() => write([new Shield()], t.array(Item)), "unknown-type", "$[0]").message).to.include(
      '@dataContract("Shield")',
    );
  });

  it("allows a hot reload, but not two classes with one name", () => {
    const load = () =>
      defineContract(
        class Reloaded {
          hp = 1;
        },
        { name: "Reloaded" },
      );
    const [Old, New] = [load(), load()];
    expect(read(write(new Old(), New), New)).to.be.instanceOf(New);
    expect(read(write(new Old()))).to.be.instanceOf(New);
    expect(read(write(new New()), Old)).to.be.instanceOf(Old);
    failure(() => defineContract(class Another {}, { name: "Reloaded" }), "unsupported");
  });
});

onEveryPath("contracts", ({ roundTrip, write, read, wire, stored, format, options }) => {
  it("infers an unmarked class, and loses no field", () => {
    class Hero {
      static count = 1;
      hp = 10;
      pet: Vector3 | null = new Vector3();
      bag = [];
      onHit = () => 1;
      @ignoreDataMember cache = 5;
    }
    expect(stored(new Hero(), Hero)).to.eql({ hp: 10, pet: { x: 0, y: 0, z: 0 }, bag: [] });
    const hero = make(Hero, { hp: undefined, pet: null, bag: [new Weapon()], nickname: new Date(3), cache: 6 });
    const copy = read(write(hero, Hero), Hero);
    expect({ ...copy, onHit: 0 }).to.eql({ ...hero, cache: 5, onHit: 0 });
    const hostile = { $fields: ["onHit", "cache", "toString", "__proto__"], onHit: 1, cache: 1, toString: 1, other: 1 };
    expect({ ...read(wire(hostile), Hero), onHit: 0 }).to.eql({ ...new Hero(), onHit: 0 });
  });

  it("stores only marked members, unless it includes all", () => {
    class Marked {
      a = 1;
      @dataMember() b = 2;
    }
    @dataContract({ include: "all" })
    class All extends Marked {
      c = 3;
      @dataMember(t.int32) @ignoreDataMember d = 4;
    }
    expect(stored(new Marked(), Marked)).to.eql({ b: 2 });
    expect(Object.entries(stored(new All(), All))).to.eql(Object.entries({ a: 1, b: 2, c: 3 }));
  });

  it("honours member options", () => {
    const shared = new Vector3();
    class Settings {
      @dataMember(t.float64, { name: "vol", aliases: ["volume"] }) loudness = 1;
      @dataMember(t.int32, { required: true }) private version = 1;
      @dataMember(Vector3, { keepInstance: true }) place = shared;
      @dataMember(t.int32, { deprecated: true }) old = 0;
    }
    expect(Object.keys(stored(new Settings(), Settings))).to.eql(["vol", "version", "place"]);
    const settings = read(wire({ volume: 0.5, VERSION: 2, place: { x: 4 }, old: 9 }), Settings);
    expect(settings).to.include({ loudness: 0.5, version: 2, place: shared, old: 9 });
    expect(shared.x).to.equal(4);
    failure(() => read(wire({ vol: 1 }), Settings), "missing-member", "$.version");
    failure(() => read(wire({ VERSION: 1 }), Settings, { strict: true }), "missing-member");
    failure(() => read(wire({ version: 1, x: 1 }), Settings, { unknownMembers: "error" }), "unknown-member", "$.x");
    for (const data of [
      { vol: 2, VOL: 3, version: 1 },
      { VOL: 3, vol: 2, version: 1 },
    ])
      expect(read(wire(data), Settings).loudness).to.equal(2);
  });

  it("brings back a cleared optional member that has a default", () => {
    class Owner {
      @dataMember(t.optional(t.string)) pet: string | undefined = "cat";
    }
    roundTrip(make(Owner, { pet: undefined }), Owner);
    expect(read(wire({}), Owner).pet).to.equal("cat");
  });

  it("calls accessors", () => {
    class Health {
      #value = 1;
      @dataMember(t.int32) get value() {
        return this.#value;
      }
      set value(value) {
        this.#value = value;
      }
      @dataMember(t.boolean) get isAlive() {
        return this.#value > 0;
      }
      @dataMember(t.int32) set bonus(bonus) {
        this.#value += bonus;
      }
    }
    expect(stored(new Health(), Health)).to.eql({ value: 1, isAlive: true });
    expect(read(wire({ value: 5, isAlive: false, bonus: 2 }), Health).value).to.equal(7);
  });

  it("applies naming policies", () => {
    const type = t.object({ maxHPBonus: t.int32, URLPath: t.int32, snake_name: t.int32, at: Vector3 });
    const value = { maxHPBonus: 1, URLPath: 2, snake_name: 3, at: new Vector3() };
    const names = (naming) => Object.keys(stored(roundTrip(value, type, { naming }), type, { naming })).join();
    expect(names("camelCase")).to.equal("maxHPBonus,urlPath,snakeName,at");
    expect(names("PascalCase")).to.equal("MaxHPBonus,URLPath,SnakeName,At");
    expect(names("snake_case")).to.equal("max_hp_bonus,url_path,snake_name,at");
    expect(names((name) => `m_${name}`)).to.include("m_at");
    expect(stored(value, type, { naming: "PascalCase" }).At).to.have.keys("x", "y", "z");
  });

  it("runs the five hooks once each, and lets them write members", () => {
    const calls: string[] = [];
    class Hooked {
      @dataMember(t.int32) a = 1;
      extra = 0;
      onSerializing(writer) {
        writer.writeMember("before", 1);
      }
      onSerialized(writer) {
        for (let i = 0; i < 20; i++) writer.writeMember(`after${i}`, i, t.int32);
      }
      onDeserializing() {
        calls.push("begin");
      }
      onDeserialized() {
        calls.push(`end ${this.a}`);
      }
      onDeserializeMember(reader, key) {
        if (key === "after19") this.extra = reader.read(t.int32);
        return key !== "a";
      }
    }
    const type = t.array(Hooked);
    expect(Object.keys(stored([new Hooked()], type)[0]).slice(0, 3)).to.eql(["before", "a", "after0"]);
    expect(read(write([make(Hooked, { a: 2 })], type), type, { unknownMembers: "error" })[0].extra).to.equal(19);
    expect(calls).to.eql(["begin", "end 2"]);
  });

  it("builds a class with create, from a key anywhere in the object", () => {
    abstract class Shape {
      constructor(readonly id: Guid) {}
    }
    class Circle extends Shape {
      kind = "circle";
      radius = 0;
    }
    defineContract(Shape, {
      members: { id: Guid },
      create: (data) => (data.kind === "circle" ? new Circle(data.id) : undefined!),
    });
    defineContract(Circle, { members: { radius: t.int32, kind: t.string } });
    roundTrip([Object.assign(new Circle(Guid.newGuid()), { radius: 3 })], t.array(Shape));
    failure(() => read(wire({ kind: "square" }), Shape), "unsupported");
  });

  it("explains a constructor that throws without arguments", () => {
    class Needy {
      constructor(name) {
        if (!name) throw new Error("no name");
      }
    }
    failure(() => write(new Needy("a"), Needy), "unsupported");
    defineContract(Needy, { members: { a: t.optional(t.int32) } });
    const error = failure(() => read(wire([{}]), t.array(Needy)), "unsupported", "$[0]");
    expect(error.message).to.include("create");
    expect(error.cause).to.have.property("message", "no name");
  });

  it("chooses a union's variant by a key anywhere", () => {
    class Rectangle {
      width = 0;
    }
    class Ellipse {
      radius = 0;
      kind = "Ellipse";
    }
    const type = t.array(t.union("kind", { Rectangle, Ellipse, Dot: t.object({ size: t.int32 }) }));
    const shapes = [make(Rectangle, { width: 2 }), new Ellipse(), { kind: "Dot", size: 1 }];
    roundTrip(shapes, type, { unknownMembers: "error" });
    expect(stored(shapes, type)).to.eql([{ kind: "Rectangle", width: 2 }, { radius: 0, kind: "Ellipse" }, shapes[2]]);
    expect(read(wire([{ width: 2, kind: "Rectangle" }]), type)[0]).to.be.instanceOf(Rectangle);
    failure(() => read(wire([{ kind: "constructor" }]), type), "unknown-type", "$[0]");
    failure(() => read(wire([{}]), type), "missing-member");
    failure(() => write([new Item()], type), "unknown-type");
  });

  it("takes members and fresh defaults from a template", () => {
    const type = t.like({ volume: 0.5, keys: ["w"], video: { width: 640, vsync: true } });
    const [first, second] = [read(wire({ video: { width: 800 } }), type), read(wire({}), type)];
    expect(first).to.eql({ volume: 0.5, keys: ["w"], video: { width: 800, vsync: true } });
    expect(first.keys).not.to.equal(second.keys);
    failure(() => read(wire({ volume: true }), type), "type-mismatch");
  });

  it("lets a class format itself, also as a subclass", () => {
    @dataContract("Coin")
    class Coin extends Item {
      toWire() {
        return this.name;
      }
      static fromWire(name) {
        return make(Coin, { name });
      }
    }
    const coin = make(Coin, { name: "gold" });
    expect(stored(coin, Coin)).to.equal("gold");
    for (const type of [Coin, Item, t.any]) roundTrip(coin, type);
  });

  it("uses registered serializers, factories and conversions", () => {
    class Point {
      x = 0;
    }
    class PointSerializer extends TypeSerializer<Point> {
      readonly type = Point;
      serialize(writer, point) {
        writer.writeString(`<${point.x}>`);
      }
      deserialize(reader) {
        return make(Point, { x: Number(reader.readString().slice(1, -1)) });
      }
    }
    const context = new SerializationContext();
    const type = t.object({ at: Point, mode: t.enum({ On: 1 }) });
    const value = { at: make(Point, { x: 3 }), mode: 1 };
    const codec = format.codec(type, options({ context }));
    codec.serialize(value);
    context
      .register(new PointSerializer())
      .registerFactory((each) => (each instanceof EnumType ? each.as("name") : undefined));
    expect(read(codec.serialize(value))).to.eql({ at: "<3>", mode: "On" });
    roundTrip(value, type, { context });
    expect(stored(value, type).at).to.eql({ x: 3 });
    context.configure({ naming: "PascalCase" });
    expect(read(codec.serialize(value))).to.have.keys("At", "Mode");
    expect(stored(value, type, { context, naming: "asIs" })).to.have.keys("at", "mode");
    defineContract(Point, { serializer: PointSerializer });
    expect(stored(value.at, Point)).to.equal("<3>");
    roundTrip(
      /a+/,
      t.convert(t.string, { toWire: (pattern: RegExp) => pattern.source, fromWire: (source) => new RegExp(source) }),
    );
  });

  it("allows a serializer to serialize, and a codec to be used after an error", () => {
    const inner = t.custom({
      serialize: (writer, value) => writer.writeString(Buffer.from(write(value, Player)).toString("hex")),
      deserialize: (reader) => read(Buffer.from(reader.readString(), "hex"), Player),
    });
    const codec = format.codec(t.object({ a: t.int8, inner, b: t.int8 }), options());
    const value = { a: 1, inner: samplePlayer(), b: 2 };
    failure(() => codec.serialize({ ...value, b: 999 }), "out-of-range", "$.b");
    failure(() => codec.deserialize(codec.serialize(value).slice(0, -1)), "truncated");
    expect(codec.deserialize(codec.serialize(value))).to.eql(value);
  });

  it("refuses a misspelt option", () => {
    failure(() => write(1, t.int32, { typeInformation: "allways" }), "unsupported");
  });
});
