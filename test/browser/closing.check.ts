import { expect } from "chai";
import { launchChromium, servePage } from "../support/browser.js";

declare const kit: any;

describe("a save in pagehide, in Chromium", () => {
  let browser, site;
  before(async () => {
    browser = await launchChromium();
    site = await servePage(`
      import { t } from "twinpack";
      import * as save from "twinpack/save";
      const format = new save.SaveFormat(t.array(t.string), { compress: true });
      window.kit = {
        IndexedDB: new save.SaveStore(format, save.indexedDbStorage()),
        localStorage: new save.SaveStore(format, save.webStorage(localStorage)),
      };`);
  });
  after(async () => {
    site?.close();
    await browser?.close();
  });

  /** In how many of 20 tabs a 40 kB save lands. Every other one has an earlier save still at work. */
  async function landings(name) {
    const context = await browser.newContext();
    const watcher = await context.newPage();
    await watcher.goto(site.url);
    let landed = 0;
    for (let round = 0; round < 20; round++) {
      const page = await context.newPage();
      await page.goto(site.url);
      await page.evaluate(
        async ([name, round]) => {
          await kit[name].save("a", ["before"]);
          const state = Array.from({ length: 4000 }, (_, i) => `unit ${i + round}`);
          addEventListener("pagehide", () => {
            if (round % 2) kit[name].save("a", ["earlier", ...state]);
            kit[name].save("a", state, { immediate: true });
          });
        },
        [name, round] as const,
      );
      await Promise.all([page.waitForEvent("close"), page.close({ runBeforeUnload: true })]);
      let first;
      for (let tries = 0; tries < 20 && first !== `unit ${round}`; tries++) {
        await watcher.waitForTimeout(50);
        const result = await watcher.evaluate((name) => kit[name].load("a"), name);
        expect(result.status).to.equal("ok");
        first = result.value[0];
      }
      if (first === `unit ${round}`) landed++;
    }
    await context.close();
    console.log(`      ${name}: ${landed} of 20`);
    return landed;
  }

  it("always lands in localStorage", async () => expect(await landings("localStorage")).to.equal(20));
  it("mostly lands in IndexedDB, and never harms the slot", async () =>
    expect(await landings("IndexedDB")).to.be.above(9));
});
