import { expect } from "chai";
import fc from "fast-check";
import { deepStrictEqual, rejects } from "node:assert";
import { DateTimeOffset, defineContract, t } from "../../src/index.js";
import { memoryStorage, SaveFormat, SaveStore, webStorage } from "../../src/save/index.js";
import { runs, typedValues, writerOptions } from "../support/arbitraries.js";
import { failure } from "../support/paths.js";

const State = t.object({ gold: t.int32 });
const [v1, v2] = [1, 2].map(
  (version) => new SaveFormat(State, { version, migrations: version > 1 ? { 2: (data) => data } : {} }),
);

/** Web Storage with room for this many characters. */
function smallHost(quota, readsUpTo = Infinity) {
  const items = new Map();
  return {
    getItem: (key) => (items.get(key)?.length < readsUpTo ? items.get(key) : null),
    setItem(key, text) {
      if ([...new Map(items).set(key, text).values()].join("").length > quota) throw new Error("QuotaExceededError");
      items.set(key, text);
    },
    removeItem: (key) => void items.delete(key),
  };
}

describe("an immediate save", () => {
  it("lands behind an earlier one, though no timer ever fires", async () => {
    const store = new SaveStore(new SaveFormat(t.array(t.string), { compress: true }), memoryStorage());
    const { setTimeout } = globalThis;
    globalThis.setTimeout = (() => 0) as any;
    try {
      const earlier = store.save(
        "a",
        Array.from({ length: 1e5 }, (_, i) => `unit ${i}`),
      );
      await new Promise(setImmediate);
      await Promise.all([earlier, store.save("a", ["last"], { immediate: true })]);
    } finally {
      globalThis.setTimeout = setTimeout;
    }
    expect((await store.load("a")).value).to.eql(["last"]);
  });

  /** A store whose page is closing: it gets no answer from the storage. */
  const closing = (format, storage) =>
    new SaveStore(format, { ...storage, read: () => new Promise(() => {}), writeNow: storage.write });

  it("needs no answer from a storage that can write at once", async () => {
    const storage = memoryStorage();
    const store = new SaveStore(v1, storage);
    await store.save("a", { gold: 1 });
    void closing(v1, storage).save("a", { gold: 2 }, { immediate: true });
    expect(await store.load("a")).to.eql({ status: "ok", value: { gold: 2 } });
    await store.save("a", { gold: 3 });
    expect(await storage.keys()).to.have.members(["a.save", "a.previous"]);
    expect(v1.decode((await storage.read("a.previous"))!)).to.eql({ gold: 2 });
  });

  it("does not hide a newer build's save", async () => {
    const storage = memoryStorage();
    const store = new SaveStore(v2, storage);
    await store.save("a", { gold: 1 });
    void closing(v1, storage).save("a", { gold: 2 }, { immediate: true });
    expect((await store.load("a")).value).to.eql({ gold: 1 });
    await store.save("a", { gold: 3 });
    expect(await store.listKept()).to.have.length(1);
  });
});

describe("a save that resolves", () => {
  it("is refused if it would not load", async () => {
    class Chest {
      gold = 0;
      onDeserialized() {
        if (this.gold < 0) throw new Error("in debt");
      }
    }
    defineContract(Chest, { members: { gold: t.int32 } });
    const store = new SaveStore(new SaveFormat(Chest), memoryStorage());
    await store.save("a", new Chest());
    await rejects(store.save("a", Object.assign(new Chest(), { gold: -1 })), /would not load: in debt/);
    expect((await store.load("a")).status).to.equal("ok");
  });

  it("is refused if the host cannot give it back", async () => {
    const memory = memoryStorage();
    const forgetful = { ...memory, read: async (key) => (await memory.read(key))?.slice(0, 500) };
    const refuseLong = (value) => (value?.length > 500 ? expect.fail("Row too big") : value);
    const [host, other] = [smallHost(Infinity), memoryStorage()];
    const throwing = [
      webStorage({ ...host, getItem: (key) => refuseLong(host.getItem(key)) }),
      { ...other, read: (key) => other.read(key).then(refuseLong) },
    ];
    for (const storage of [webStorage(smallHost(Infinity, 500)), forgetful, ...throwing]) {
      const store = new SaveStore(new SaveFormat(t.string), storage);
      await store.save("a", "short");
      await rejects(store.save("a", "x".repeat(999)), { code: "quota" });
      expect(await store.load("a")).to.eql({ status: "ok", value: "short" });
    }
  });

  it("survives an older build that writes at any moment", async () => {
    for (const isEmpty of [true, false]) {
      for (let step = 0; step < 6; step++) {
        const storage = memoryStorage();
        const newer = new SaveStore(v2, storage);
        if (!isEmpty) await new SaveStore(v1, storage).save("a", { gold: 1 });
        let calls = 0;
        const saveNewer = () => newer.save("a", { gold: 98 }).then(() => newer.save("a", { gold: 99 }));
        const interrupted = (call) => async (key, bytes?) => (
          calls++ === step && (await saveNewer()),
          call(key, bytes)
        );
        const otherTab = { ...storage, read: interrupted(storage.read), write: interrupted(storage.write) };
        await new SaveStore(v1, otherTab)
          .save("a", { gold: 2 })
          .catch((error) => expect(error.code).to.equal("too-new"));
        if (calls <= step) await saveNewer();
        expect(await new SaveStore(v2, storage).load("a")).to.eql({ status: "ok", value: { gold: 99 } });
        expect((await new SaveStore(v1, storage).load("a")).status).to.equal("too-new");
      }
    }
  });
});

describe("kept copies", () => {
  it("are made without a load, and can be listed, restored and removed", async () => {
    const storage = memoryStorage();
    await new SaveStore(v1, storage).save("a", { gold: 777 }, { summary: "Mill" });
    const faulty = new SaveStore(new SaveFormat(State, { version: 2, migrations: { 2: (data) => data.a.b } }), storage);
    for (const gold of [0, 1, 2]) await faulty.save("a", { gold });
    const [copy] = await faulty.listKept("a");
    expect(copy).to.include({ slot: "a", version: 1, summary: "Mill" });
    expect(await faulty.listKept("b")).to.eql([]);
    await rejects(faulty.restoreKept(copy), /migration/);
    const fixed = new SaveStore(v2, storage);
    await fixed.restoreKept(copy);
    expect(await fixed.load("a")).to.eql({ status: "ok", value: { gold: 777 } });
    await rejects(fixed.removeKept({ ...copy, key: "a.save" }), { code: "type-mismatch" });
    await fixed.removeKept(copy);
    expect(await fixed.listKept()).to.eql([]);
  });

  it("leave room to save near the quota", async () => {
    const storage = webStorage(smallHost(3200));
    const store = new SaveStore(new SaveFormat(t.string), storage);
    for (const letter of "ab") await store.save("a", letter.repeat(1000));
    const damaged = (await storage.read("a.save"))!.fill(0, 50, 60);
    await storage.write("a.save", damaged);
    for (const letter of "cde") {
      await store.save("a", letter.repeat(1000));
      expect(await store.load("a")).to.eql({ status: "ok", value: letter.repeat(1000) });
    }
    expect(await storage.read((await store.listKept())[0].key)).to.eql(damaged);
  });
});

describe("a migration that returns its input", () => {
  function expectNoChange(type, value, options) {
    const old = new SaveFormat(type, { ...options, losses: "ignore" });
    const next = new SaveFormat(type, { ...options, version: 2, migrations: { 2: (data) => data } });
    const bytes = old.encode(value);
    deepStrictEqual(next.decode(bytes), old.decode(bytes));
    // Deep equality is blind to the order of a Map, and to which objects are shared.
    deepStrictEqual(old.encode(next.decode(bytes)), old.encode(old.decode(bytes)));
  }

  it("changes nothing, for any value", () => {
    const more = fc.record({
      format: fc.constantFrom("json", "msgpack"),
      references: fc.constantFrom("copy", "preserve"),
    });
    fc.assert(
      fc.property(typedValues(2), writerOptions, more, ({ type, values }, options, more) => {
        for (const value of values) expectNoChange(type, value, { ...options, ...more });
      }),
      runs(400),
    );
  });

  it("keeps ticks", () => {
    for (const format of ["json", "msgpack"])
      expectNoChange(DateTimeOffset, DateTimeOffset.parse("2020-01-01T00:00:00.1234567Z"), {
        format,
        dialect: "gamedevware",
      });
  });
});

describe("a save's header", () => {
  it('cannot turn on references that the reader has set to "copy"', () => {
    const bytes = new SaveFormat(State, { references: "preserve" }).encode({ gold: 1 });
    failure(() => new SaveFormat(State, { references: "copy" }).decode(bytes), "unsupported");
    expect(v1.decode(bytes)).to.eql({ gold: 1 });
  });
});
