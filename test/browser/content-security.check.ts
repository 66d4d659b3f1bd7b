import { expect } from "chai";
import { readFileSync } from "node:fs";
import { launchChromium, servePage } from "../support/browser.js";
import { useProject } from "../support/project.js";

describe("a strict content security policy in Chromium", () => {
  const { path, write, twinpack } = useProject();

  for (const [codegen, violations, isCompiled] of [
    [false, 0, false],
    [true, 1, false],
    [true, 0, true],
  ]) {
    it(`works with ${violations} violation reports when codegen is ${codegen}${isCompiled ? ", with compiled code" : ""}`, async () => {
      write({
        "model.js": 'import { t, Vector3 } from "twinpack"; export const type = t.object({ at: t.array(Vector3) });',
      });
      if (isCompiled) twinpack("compile", "model.js", "--out", "compiled.js");
      const site = await servePage(
        `${isCompiled ? readFileSync(path("compiled.js"), "utf8") : 'import "twinpack/fast";'}
import { Json, MsgPack, SerializationContext, t, Vector3 } from "twinpack";
        import { DeltaCodec, Protocol } from "twinpack/net";
        import { SaveFormat } from "twinpack/save";
        let violations = 0;
        addEventListener("securitypolicyviolation", () => violations++);
        const options = { codegen: ${codegen} };
        const type = t.object({ at: t.array(Vector3) });
        const value = { at: [new Vector3(7)] };
        const [protocol, delta, saves] = [new Protocol({ 1: type }, options), new DeltaCodec(type, options), new SaveFormat(type, { ...options, compress: true })];
        const save = saves.encode(value, { summary: [value] });
        const copies = [
          ...[Json, MsgPack].map((format) => format.deserialize(format.serialize(value, type, options), type, options)),
          protocol.decode(protocol.encode({ type: 1, value })).value,
          delta.apply({ at: [] }, delta.diff({ at: [] }, value)),
          saves.decode(save),
          saves.readInfo(save).summary[0],
        ];
        setTimeout(() => console.log(JSON.stringify({ violations, results: copies.map(({ at }) => at[0].x).join("") })), 300);`,
        { "content-security-policy": "default-src 'none'; script-src 'self'" },
      );
      const browser = await launchChromium();
      try {
        const page = await browser.newPage();
        const logged = page.waitForEvent("console", (message) => message.type() === "log");
        await page.goto(site.url);
        expect(JSON.parse((await logged).text())).to.eql({ violations, results: "777777" });
      } finally {
        site.close();
        await browser.close();
      }
    });
  }
});
