import { expect } from "chai";
import { rejects } from "node:assert";
import { t } from "../../src/index.js";
import { fileStorage } from "../../src/node/index.js";
import { memoryStorage, SaveFormat, SaveStore, webStorage } from "../../src/save/index.js";
import { useFolder } from "../support/folders.js";
import { storageSuite } from "./storage-suite.js";

/** A stand-in for a mini game's storage: text cut at a NUL, "" for a missing key, no listing, and a silent limit. */
function miniGameStorage(limit = Infinity) {
  const values = new Map();
  return {
    getItem: (key) => values.get(key) ?? "",
    setItem: (key, value) => void (value.length < limit && values.set(key, value.split("\0")[0])),
    removeItem: (key) => void values.delete(key),
  };
}

describe("storages", () => {
  const path = useFolder();
  const openers = {
    memory:
      (storage = memoryStorage()) =>
      () =>
        storage,
    files: () => () => fileStorage(path("new", "saves")),
    "mini game":
      (host = miniGameStorage()) =>
      () =>
        webStorage(host),
  };
  for (const [name, opener] of Object.entries(openers)) {
    for (const [title, test] of Object.entries(storageSuite))
      it(`${name}: ${title}`, () => test(opener(), { SaveFormat, SaveStore, t }));
  }

  it("notices a host that drops a value silently", async () => {
    const store = new SaveStore(new SaveFormat(t.string), webStorage(miniGameStorage(200)));
    await store.save("a", "short");
    await rejects(store.save("a", "long".repeat(99)), { code: "quota" });
    expect(await store.load("a")).to.eql({ status: "ok", value: "short" });
  });

  it("keeps file keys inside their folder", async () => {
    for (const key of ["../x", "..", "/etc/x", "a\\b"])
      await rejects(fileStorage(path()).write(key, Uint8Array.of(1)), { code: "type-mismatch" });
  });
});
