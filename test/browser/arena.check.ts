// Set SCREENSHOT to a path to keep a picture of the first page.
import { expect } from "chai";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { launchChromium } from "../support/browser.js";

describe("the arena demo in Chromium", () => {
  let server, browser;
  after(async () => {
    server?.kill();
    await browser?.close();
  });

  it("shows two players each other's moves, and saves and loads", async () => {
    server = spawn(process.execPath, ["--import", "tsx", "examples/arena/server.ts", "0"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const [url] = /http\S+/.exec(String(await once(server.stdout, "data")))!;
    browser = await launchChromium(["--enable-unsafe-swiftshader"]);
    const errors: string[] = [];
    const open = async () => {
      // Small, because it is drawn without a graphics card.
      const page = await browser.newPage({ viewport: { width: 360, height: 400 } });
      page.on("pageerror", (error) => errors.push(error.message));
      await page.goto(url);
      await page.getByText("You:").waitFor();
      return page;
    };
    const [first, second] = [await open(), await open()];
    const place = async (page, who) => new RegExp(`${who}: (.*)`).exec(await page.innerText("#players"))?.[1];
    const until = async (holds) => {
      for (const end = Date.now() + 30000; !(await holds()); await first.waitForTimeout(100))
        expect(Date.now(), String(holds)).to.be.below(end);
    };

    const start = await place(first, "You");
    await first.click("#save");
    await first.getByText("Saved").waitFor();
    await first.keyboard.down("KeyD");
    await until(async () => (await place(second, "Player \\d+")) !== start);
    await first.keyboard.up("KeyD");
    await until(async () => {
      // Again each time: on a slow machine, the server may not have heard of the key's release yet.
      await first.click("#load");
      await first.waitForTimeout(500);
      return (await place(first, "You")) === start && (await place(second, "Player \\d+")) === start;
    });

    await until(async () => {
      const rates = await first.$$eval("meter", (meters) => meters.map(({ value }) => value));
      return rates.length === 4 && rates.every((rate, i) => rate > (rates[i + 1] ?? 0));
    });
    if (process.env.SCREENSHOT) {
      await second.setViewportSize({ width: 100, height: 100 });
      await first.setViewportSize({ width: 1100, height: 560 });
      await first.waitForTimeout(3000);
      await first.screenshot({ path: process.env.SCREENSHOT });
    }
    expect(errors).to.eql([]);
  });
});
