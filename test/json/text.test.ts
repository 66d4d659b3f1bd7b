import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { gzipSync } from "node:zlib";
import { Json, MsgPack, t } from "../../src/index.js";
import { Player, samplePlayer } from "../support/game.js";
import { failure } from "../support/paths.js";

describe("JSON text", () => {
  it("has three formatting modes", () => {
    const value = { a: [1, {}], b: [] };
    expect(Json.serialize(value)).to.equal(JSON.stringify(value));
    expect(Json.serialize(value, t.any, { formatting: "indented" })).to.equal(JSON.stringify(value, null, 2));
    expect(Json.serialize(value, t.any, { formatting: "indented", indent: "\t" })).to.equal(
      JSON.stringify(value, null, "\t"),
    );
    expect(Json.serialize(value, t.any, { formatting: "lines" })).to.equal('{\n"a":[\n1,\n{}\n],\n"b":[]\n}');
    expect(Buffer.from(Json.serializeToBytes(["é"])).toString()).to.equal('["é"]');
  });

  it("re-indents without changing a number", () => {
    const text = '{"2":1.50,"1":[12345678901234567890123,1E+400,-0]}';
    expect(Json.format(text)).to.include('\n  "2": 1.50,');
    expect(Json.format(Json.format(text), { formatting: "none" })).to.equal(text);
    expect(Json.format("{a:[0x10,.5,+007.,NaN,'x'],}", { formatting: "none" })).to.equal('{"a":[16,0.5,7,"NaN","x"]}');
  });

  it("lets a custom writer write raw text", () => {
    const raw = t.custom<string>({
      serialize: (writer, text) => writer.writeRaw(text),
      deserialize: (reader) => reader.readNumberText(),
    });
    expect(Json.serialize(["1.10", "2"], t.array(raw))).to.equal("[1.10,2]");
    expect(Json.deserialize("[1.10]", t.array(raw))).to.eql(["1.10"]);
    failure(() => MsgPack.serialize("1", raw), "unsupported");
  });

  it("reads relaxed syntax unless strict", () => {
    const forms = {
      "[1,/* c */2]// d": [1, 2],
      "[1,]": [1],
      "{a:1,}": { a: 1 },
      "['it\\'s']": ["it's"],
      "[-0xFF]": [-255],
      "[NaN,-Infinity]": [NaN, -Infinity],
    };
    for (const [text, value] of Object.entries(forms)) {
      expect(Json.deserialize(text)).to.eql(value);
      failure(() => Json.deserialize(text, t.any, { strict: true }), "syntax");
    }
    failure(() => Json.deserialize('"1"', t.int32, { strict: true }), "type-mismatch");
    expect(Json.deserialize('["NaN","9007199254740993"]', t.tuple(t.number, t.int64), { strict: true })).to.eql([
      NaN,
      2n ** 53n + 1n,
    ]);
  });

  it("counts lines with any line end", () => {
    for (const end of ["\n", "\r\n", "\r"])
      expect(failure(() => Json.deserialize(`{${end}${end}  "a" 1}`), "syntax")).to.include({ line: 3, column: 7 });
  });
});

describe("JSON files as people save them", () => {
  const clean = Json.serialize(samplePlayer(), Player, { formatting: "indented" });
  const utf16 = (text) => Buffer.from(text, "utf16le");
  const variants = {
    "a byte-order mark": Buffer.from(`\ufeff${clean}`),
    "a byte-order mark in a string": `\ufeff${clean}`,
    "UTF-16LE": utf16(`\ufeff${clean}`),
    "UTF-16BE": utf16(`\ufeff${clean}`).swap16(),
    "UTF-16LE with no mark": utf16(clean),
    "UTF-16BE with no mark": utf16(clean).swap16(),
    "CR LF": clean.replace(/\n/g, "\r\n"),
    "CR and comments": clean.replace(/\n/g, " // note\r"),
    "no-break spaces": clean.replace(/\n +/g, "\n\u00a0"),
    "names in upper case": clean.replace(/"(level|position|x|inventory|damage)":/g, (name) => name.toUpperCase()),
    "numbers in quotes": clean.replace(/: (-?[\d.]+)/g, ': " $1"'),
    "a Guid in braces and upper case": clean.replace(/"(3f25.*?)"/, (_, id) => `"{${id.toUpperCase()}}"`),
    "wrapped base64 in the URL alphabet": clean.replace("AAH+/w==", "AAH-\\r\\n_w"),
    "a date with a space and an offset": clean.replace("2024-02-29T12:34:56.789Z", "2024/02/29 13:34:56,789 +01"),
  };
  for (const [name, input] of Object.entries(variants)) {
    it(`reads ${name}`, () => {
      for (const codegen of [true, false])
        deepStrictEqual(Json.deserialize(input, Player, { codegen }), samplePlayer());
    });
  }

  it("names the cause of what it cannot read", () => {
    const reason = (input, code = "syntax") => failure(() => Json.deserialize(input, Player), code).message;
    expect(reason(Buffer.from('{\n"title":"Zoë!"}', "latin1"))).to.match(/code page.*line 2, column 12/);
    expect(reason('{"savedAt":"03/04/2025"}', "type-mismatch")).to.include("ambiguous");
    expect(reason(" \n", "truncated")).to.include("empty");
    expect(reason(gzipSync(clean))).to.include("gzip");
    expect(reason(MsgPack.serialize(samplePlayer(), Player))).to.include("MessagePack");
    expect(reason("{“level”:1}")).to.include("typographic");
    expect(reason(new Uint8Array(8))).to.include("zeros");
  });
});
