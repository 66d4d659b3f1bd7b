import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { Json, MsgPack } from "../../src/index.js";
import { twinpack } from "../support/cli.js";
import { useFolder } from "../support/folders.js";
import { Player, samplePlayer } from "../support/game.js";
import { fromHex, hex } from "../support/paths.js";
import { interopFile, Save, unitySave } from "../support/unity.js";

describe("the twinpack command", () => {
  const path = useFolder();
  const convert = (input, ...flags) => twinpack(["convert", "-", "-", ...flags], input);

  it("converts files by content and extension", () => {
    writeFileSync(path("in.dat"), MsgPack.serialize(samplePlayer(), Player));
    twinpack(["convert", path("in.dat"), path("out.json")]);
    deepStrictEqual(Json.deserialize(readFileSync(path("out.json")), Player), samplePlayer());
    twinpack(["convert", path("out.json"), path("back.msgpack")]);
    deepStrictEqual(
      MsgPack.deserialize(readFileSync(path("back.msgpack"))),
      MsgPack.deserialize(readFileSync(path("in.dat"))),
    );
  });

  it("brings back all that JSON has no form for", () => {
    const values = [
      "c40101",
      "d7ff0000000400000001",
      "d40907",
      "cb7ff8000000000000",
      "ca80000000",
      "cfffffffffffffffff",
      "8201020304",
      "82a13201a13102",
      "82a16101a16102",
    ];
    const input = fromHex(`9${values.length}${values.join("")}`);
    expect(hex(convert(convert(input).stdout).stdout)).to.equal(hex(input));
  });

  it("says what it could not keep", () => {
    expect(convert('["//", 0.1, 0.10000000000000001]').stderr).to.equal("");
    expect(convert('[0.12345678901234567890123, "\\ud83d"] // note').stderr.trim().split("\n")).to.have.length(3);
  });

  it("rewrites a little-endian file", () => {
    twinpack(["convert", "--little-endian", interopFile("1.0.13", "save.msgpack"), path("new.msgpack")]);
    deepStrictEqual(MsgPack.deserialize(readFileSync(path("new.msgpack")), Save), unitySave());
    const decimal = convert(fromHex("d80296000000000000000000000000000200"), "--little-endian").stdout;
    expect(String(MsgPack.deserialize(decimal))).to.equal("1.50");
  });

  it("fails with one line, and leaves the output alone", () => {
    writeFileSync(path("out.msgpack"), "old");
    for (const input of ['{"a":\u001b[2J', "", fromHex("9201"), fromHex("1f8b0800")]) {
      const { status, stderr } = twinpack(["convert", "-", path("out.msgpack")], input);
      expect(status).to.equal(1);
      expect(stderr).to.match(/^twinpack: [ -~]+\n$/);
    }
    expect(readdirSync(path()).map((name) => readFileSync(path(name), "utf8"))).to.eql(["old"]);
    expect([twinpack(["inspect", path("none")]).status, twinpack(["frob"]).status, twinpack(["--help"]).status]).to.eql(
      [1, 2, 0],
    );
  });

  it("shows a tree with sizes, with input shortened and escaped", () => {
    const { stdout } = twinpack(
      ["inspect", "-", "--items", "2"],
      MsgPack.serialize({ "\u001b": "x".repeat(99), list: [1, 300, 3, 4] }),
    );
    expect(stdout.toString().split("\n")).to.eql([
      "116 B  MessagePack: object of 2",
      `101 B  ├─ "\\u001b": "${"x".repeat(40)}…"`,
      "  7 B  └─ list: array of 4",
      "  1 B     ├─ [0]: 1",
      "  3 B     ├─ [1]: 300",
      "  2 B     └─ … 2 more",
      "",
    ]);
  });
});
