import { expect } from "chai";
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { useFolder } from "../support/folders.js";

// Release e2eb3ff ran program.js to make this folder.
const RELEASE = "test/fixtures/first-release";

describe("the two promises", () => {
  const inFolder = useFolder();

  it("hold for a program and files of the first release", () => {
    cpSync(RELEASE, inFolder(), { recursive: true });
    const output = execFileSync(process.execPath, ["test/promises/program.js", inFolder()], { encoding: "utf8" });
    expect(output).to.equal(readFileSync(`${RELEASE}/output.txt`, "utf8"));
    expect(readdirSync(inFolder())).to.deep.equal(readdirSync(RELEASE));
  });
});
