// Follows the README in a new Vite project, from the packed tarball.
import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { preview } from "vite";
import { launchChromium } from "../support/browser.js";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });
const installed = (name) => `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8")).version}`;

describe("a new Vite project", () => {
  let app, server, browser;
  after(async () => {
    await browser?.close();
    await server?.close();
    rmSync(app, { recursive: true, force: true });
  });

  it("runs the README's example, and saves and loads real meshes", async () => {
    app = mkdtempSync(join(tmpdir(), "twinpack-"));
    const tarball = run(".", "npm", "pack", "--silent", "--pack-destination", app).trim().split("\n").pop()!;
    const example = /```ts\n([^]*?)```/.exec(readFileSync("README.md", "utf8"))![1];
    const compilerOptions = { target: "ES2023", useDefineForClassFields: true, experimentalDecorators: true };
    writeFileSync(join(app, "package.json"), '{ "type": "module" }');
    writeFileSync(join(app, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    writeFileSync(join(app, "index.html"), '<script type="module" src="/main.ts"></script>');
    writeFileSync(join(app, "main.ts"), `import "./scene.ts";\n${example}`);
    cpSync("test/package/vite-scene.ts", join(app, "scene.ts"));
    run(app, "npm", "install", `./${tarball}`, installed("vite"), installed("@babylonjs/core"));
    run(app, "npx", "vite", "build");

    server = await preview({ root: app, logLevel: "silent", preview: { host: "127.0.0.1", port: 0 } });
    browser = await launchChromium(["--enable-unsafe-swiftshader"]);
    const page = await browser.newPage();
    const lines: string[] = [];
    page.on("console", (message) => lines.push(message.text()));
    page.on("pageerror", (error) => lines.push(String(error)));
    const printed = Array.from(example.matchAll(/\/\/ → (.*)/g), (match) => match[1]);
    // A reload drops the console lines that have not arrived yet. If the last never comes, the assertion shows the others.
    const lastLine = () => page.waitForEvent("console", (it) => it.text() === printed.at(-1)).catch(() => undefined);
    await Promise.all([lastLine(), page.goto(server.resolvedUrls.local[0])]);
    await Promise.all([lastLine(), page.reload()]);
    expect(lines, lines.join("\n")).to.include.members([...printed, "saved 8,4,-6", "loaded 8,4,-6"]);
  });
});
