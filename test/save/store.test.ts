import { expect } from "chai";
import { rejects } from "node:assert";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { t } from "../../src/index.js";
import { fileStorage } from "../../src/node/index.js";
import { memoryStorage, SaveFormat, SaveStore } from "../../src/save/index.js";
import { useFolder } from "../support/folders.js";

const State = t.object({ gold: t.int32 });
const format = new SaveFormat(State);
const newer = new SaveFormat(State, { version: 2 });

describe("SaveStore", () => {
  const path = useFolder();
  let storage, store;
  beforeEach(() => (store = new SaveStore(format, (storage = memoryStorage()))));
  const saveAll = async (...amounts) => {
    for (const gold of amounts) await store.save("a", { gold });
  };
  const stored = async () => Promise.all((await storage.keys()).map((key) => storage.read(key)));

  it("captures the state at the call, and ends overlapping calls in order", async () => {
    let delay = 20;
    const slow = new SaveStore(format, {
      ...storage,
      write: (key, bytes) =>
        new Promise((done) => setTimeout(done, (delay /= 2))).then(() => storage.write(key, bytes)),
    });
    const state = { gold: 0 };
    const ended: number[] = [];
    for (const gold of [1, 2, 3]) void slow.save("a", Object.assign(state, { gold })).then(() => ended.push(gold));
    state.gold = 4;
    expect(await slow.load("a")).to.eql({ status: "ok", value: { gold: 3 } });
    expect(ended).to.eql([1, 2, 3]);
  });

  it("lists and deletes", async () => {
    expect(await store.load("a")).to.eql({ status: "missing" });
    await saveAll(1, 2);
    await new SaveStore(newer, storage).save("b", { gold: 1 }, { summary: "Castle" });
    await storage.write("c.save", Uint8Array.of(1));
    await storage.write("notes.txt", Uint8Array.of(1));
    expect(await store.list()).to.eql([
      { slot: "a", status: "ok", version: 1, summary: undefined },
      { slot: "b", status: "too-new", version: 2, summary: "Castle" },
      { slot: "c", status: "corrupt" },
    ]);
    await store.delete("a");
    expect(await store.load("a")).to.eql({ status: "missing" });
  });

  const damages = {
    "cut to nothing": (bytes) => bytes.slice(0, 0),
    "cut in half": (bytes) => bytes.slice(0, bytes.length >> 1),
    "filled with zeros": (bytes) => bytes.map(() => 0),
  };
  for (const [name, damage] of Object.entries(damages)) {
    it(`recovers from a save ${name}, and never destroys it`, async () => {
      await saveAll(1, 2);
      const damaged = damage(await storage.read("a.save"));
      await storage.write("a.save", damaged);
      expect(await store.load("a")).to.deep.include({ status: "recovered", value: { gold: 1 } });
      await saveAll(3);
      await storage.write("a.save", damaged);
      expect((await store.load("a")).value).to.eql({ gold: 1 });
      await storage.write("a.previous", Uint8Array.of(9));
      expect(await store.load("a"))
        .to.include({ status: "corrupt" })
        .and.nested.include({ "error.code": "corrupt" });
      await saveAll(4, 5, 6);
      expect(await stored()).to.deep.include.members([damaged, Uint8Array.of(9)]);
    });
  }

  it("keeps a save that is intact but fails to load", async () => {
    await saveAll(1);
    const old = await storage.read("a.save");
    store = new SaveStore(new SaveFormat(State, { version: 2, migrations: { 2: (data) => data.no.such } }), storage);
    expect((await store.load("a")).status).to.equal("corrupt");
    await saveAll(2, 3, 4);
    expect(await stored()).to.deep.include(old);
  });

  it("does not overwrite a newer save unless forced, and keeps it then", async () => {
    await saveAll(1);
    await new SaveStore(newer, storage).save("a", { gold: 2 });
    expect((await store.load("a")).status).to.equal("too-new");
    await rejects(store.save("a", { gold: 3 }), { code: "too-new" });
    await store.save("a", { gold: 3 }, { force: true });
    await saveAll(4, 5);
    expect(await stored()).to.deep.include(newer.encode({ gold: 2 }));
  });

  it("keeps any slot name inside the folder, and apart from every other", async () => {
    const names = ["../up", "/root", "..", "a\\b", "con", "Slot", "slot", "slot.save", "龍 %41", "__proto__"];
    store = new SaveStore(format, fileStorage(path("saves")));
    await Promise.all(names.map((slot, gold) => store.save(slot, { gold })));
    expect(fs.readdirSync(path())).to.eql(["saves"]);
    expect(new Set(fs.readdirSync(path("saves")).map((name) => name.toLowerCase())).size).to.equal(names.length);
    expect((await store.list()).map(({ slot }) => slot)).to.have.members(names);
    for (const slot of ["", "x".repeat(300)])
      await rejects(store.save(slot, { gold: 0 }), { name: "SerializationError" });
  });

  /** Runs `work` while every call that changes or opens a file goes through `onCall` first. */
  async function watchingFiles(onCall, work) {
    const handle = await fs.promises.open(path(), "r");
    await handle.close();
    const targets: any[] = [
      ...["open", "rename", "mkdir", "readFile"].map((name) => [fs.promises, name]),
      ...["writeFile", "sync"].map((name) => [Object.getPrototypeOf(handle), name]),
    ];
    const originals = targets.map(([owner, name]) => owner[name]);
    targets.forEach(
      ([owner, name], i) =>
        (owner[name] = async function (...args) {
          onCall(name);
          return originals[i].apply(this, args);
        }),
    );
    syncBuiltinESMExports();
    try {
      return await work();
    } finally {
      targets.forEach(([owner, name], i) => (owner[name] = originals[i]));
      syncBuiltinESMExports();
    }
  }

  it("flushes the file, renames it, and flushes the folder", async () => {
    const calls: string[] = [];
    await watchingFiles(
      (name) => calls.push(name),
      () => fileStorage(path()).write("a", Uint8Array.of(1)),
    );
    expect(calls.join(" ")).to.equal("mkdir open writeFile sync rename open sync");
  });

  for (const start of ["good", "damaged"]) {
    it(`leaves a ${start} slot's last good save whole when any step fails`, async () => {
      let step = 0;
      for (let hasFailed = true; hasFailed; step++) {
        store = new SaveStore(format, (storage = fileStorage(path(`run${step}`))));
        // Values of its own: a save that has failed to load anywhere in this run takes further steps.
        await saveAll(71, 72);
        if (start === "damaged") await storage.write("a.save", Uint8Array.of(0));
        let calls = 0;
        const failAtStep = () => {
          if (calls++ === step) throw Object.assign(new Error("no space left"), { code: "ENOSPC" });
        };
        const error = await watchingFiles(failAtStep, () => store.save("a", { gold: 3 }).catch((error) => error));
        hasFailed = calls > step;
        expect(error?.code).to.equal(hasFailed ? "quota" : undefined);
        expect((await store.load("a")).value.gold).to.be.oneOf(hasFailed ? [start === "good" ? 72 : 71, 3] : [3]);
        expect(fs.readdirSync(path(`run${step}`)).join()).not.to.include(".tmp");
      }
      expect(step).to.be.above(12);
    });
  }
});
