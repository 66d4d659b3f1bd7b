import { expect } from "chai";
import { storageSuite } from "../save/storage-suite.js";
import { launchChromium, servePage } from "../support/browser.js";

declare const kit: any;

describe("storages in Chromium", () => {
  let browser, site, page;
  before(async () => {
    browser = await launchChromium();
    site = await servePage(`
      import { t } from "twinpack";
      import * as save from "twinpack/save";
      import { storageSuite } from "./test/save/storage-suite.js";
      const open = { IndexedDB: () => save.indexedDbStorage(), localStorage: () => save.webStorage(localStorage) };
      const store = (name) => new save.SaveStore(new save.SaveFormat(t.bytes), open[name]());
      window.kit = { ...save, t, storageSuite, open, store };`);
  });
  beforeEach(async () => {
    page = await browser.newPage();
    await page.goto(site.url);
  });
  afterEach(() => page.close());
  after(async () => {
    site?.close();
    await browser?.close();
  });

  for (const name of ["IndexedDB", "localStorage"]) {
    for (const title of Object.keys(storageSuite)) {
      it(`${name}: ${title}`, () =>
        page.evaluate(([name, title]) => kit.storageSuite[title](kit.open[name], kit), [name, title]));
    }

    it(`${name}: reports a full quota, and has the old save after a reload`, async () => {
      const devtools = await page.context().newCDPSession(page);
      await devtools.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 1e6 });
      const code = await page.evaluate(async (name) => {
        await kit.store(name).save("a", Uint8Array.of(7));
        const noise = new Uint8Array(8e6).map(() => Math.random() * 256);
        return kit
          .store(name)
          .save("a", noise)
          .catch((error) => error.code);
      }, name);
      expect(code).to.equal("quota");
      await page.reload();
      expect(
        await page.evaluate(
          (name) =>
            kit
              .store(name)
              .load("a")
              .then(({ status, value }) => [status, ...value]),
          name,
        ),
      ).to.eql(["ok", 7]);
    });
  }
});
