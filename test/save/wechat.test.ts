import { expect } from "chai";
import { t } from "../../src/index.js";
import { SaveFormat, SaveStore, weChatStorage } from "../../src/save/index.js";
import { storageSuite } from "./storage-suite.js";

/** A mock of WeChat's file system, at its least forgiving: plain errors, and no rename onto a file. */
function mockFiles() {
  const files = new Map<string, ArrayBuffer>();
  let folder;
  const refuse = (why) => {
    throw { errMsg: `fail ${why}` };
  };
  const change = () => mock.changesLeft-- > 0 || refuse("the maximum size of the file storage limit is exceeded");
  const get = (path) => files.get(path) ?? refuse(`no such file or directory, open ${path}`);
  const mock = {
    changesLeft: Infinity,
    readFileSync: (path) => get(path).slice(0),
    writeFileSync(path, data) {
      expect(data).to.be.instanceOf(ArrayBuffer);
      if (!folder) refuse("no such file or directory");
      if (mock.changesLeft >= 0) files.set(path, data.slice(0, 3));
      change();
      files.set(path, data);
    },
    renameSync(from, to) {
      change();
      files.set(to, files.has(to) ? refuse("file already exists") : get(from)).delete(from);
    },
    unlinkSync: (path) => void (get(path) && change() && files.delete(path)),
    readdirSync: (path) =>
      folder ? [...files.keys()].map((name) => name.slice(path.length + 1)) : refuse("no such file or directory"),
    mkdirSync: (path) => void (folder = folder ? refuse("file already exists") : path),
  };
  return mock;
}

describe("weChatStorage, on a mock", () => {
  for (const [title, test] of Object.entries(storageSuite))
    it(title, () => {
      const files = mockFiles();
      return test(() => weChatStorage(files, "wxfile://usr/saves"), { SaveFormat, SaveStore, t });
    });

  it("has a whole save wherever the game is stopped", async () => {
    for (let step = 0; step < 8; step++) {
      const files = mockFiles();
      const store = new SaveStore(new SaveFormat(t.int32), weChatStorage(files, "wxfile://usr/saves"));
      for (const gold of [1, 2]) await store.save("a", gold);
      files.changesLeft = step;
      expect(await store.save("a", 3).catch((error) => error.code)).to.equal("quota");
      files.changesLeft = Infinity;
      expect(await store.load("a")).to.include({ status: "ok", value: step < 6 ? 2 : 3 });
      await store.save("a", 4);
      expect((await store.load("a")).value).to.equal(4);
    }
  });
});
