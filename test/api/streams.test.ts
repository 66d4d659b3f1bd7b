import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { Readable } from "node:stream";
import { Json, MsgPack, t } from "../../src/index.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, fromHex, onEveryPath } from "../support/paths.js";

const pieces = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size));

function decodeAll(decoder, chunks) {
  return chunks.flatMap((chunk) => decoder.push(chunk)).concat(decoder.end());
}

onEveryPath("streams", ({ format, options, wire }) => {
  const encode = (values, type?) => {
    const chunks: Uint8Array[] = [];
    for (const value of values) format.serializeTo((chunk) => chunks.push(chunk), value, type, options());
    return chunks;
  };

  it("decodes however the chunks are cut", () => {
    const values = [samplePlayer(), 1, 23, 'a"\\🐉', null, [], { a: ["}"] }, "x".repeat(300)];
    const bytes = Buffer.concat(encode(values));
    for (const size of [1, 2, 3, 7, 1000])
      deepStrictEqual(decodeAll(format.decoder(t.any, options()), pieces(bytes, size)), values);
  });

  it("finds a late _type on a stream", () => {
    expect(
      decodeAll(format.decoder(Item, options()), pieces(Buffer.from(wire({ name: "a", _type: "Weapon" })), 1))[0],
    ).to.be.instanceOf(Weapon);
  });

  it("writes bounded chunks while it is still serializing", () => {
    let written = 0;
    const progress: number[] = [];
    const counted = t.convert(Player, { toWire: (player) => (written++, player), fromWire: (player) => player });
    const players = Array.from({ length: 3000 }, samplePlayer);
    const chunks: Uint8Array[] = [];
    format.serializeTo(
      { write: (chunk) => progress.push(written) && chunks.push(chunk) },
      { players },
      t.object({ note: t.optional(t.string), players: t.array(counted) }),
      options(),
    );
    expect(progress[0]).to.be.below(1000);
    expect(Math.max(...chunks.map(({ length }) => length))).to.be.at.most(65536);
    deepStrictEqual(format.deserialize(Buffer.concat(chunks), t.object({ players: t.array(Player) })), { players });
  });

  it("reports a cut stream, and limits each value but not the stream", () => {
    const decoder = format.decoder(Player, options());
    decoder.push(encode([samplePlayer()], Player)[0].subarray(0, 30));
    failure(() => decoder.end(), "truncated");
    const limited = format.decoder(t.any, options({ limits: { maxBytes: 50 } }));
    expect(limited.push(Buffer.concat(encode(new Array(100).fill("abc"))))).to.have.length(100);
    failure(() => limited.push(encode(["x".repeat(99)])[0].subarray(0, 60)), "limit");
  });

  it("iterates web streams, Node streams and iterables, up to a fault", async () => {
    const chunks = [Buffer.concat(encode([1, 2, "x"]))];
    for (const source of [Readable.toWeb(Readable.from(chunks)), Readable.from(chunks), chunks]) {
      const seen: unknown[] = [];
      try {
        for await (const value of format.deserializeStream(source, t.int32, options())) seen.push(value);
      } catch (error: any) {
        seen.push(error.code);
      }
      expect(seen).to.eql([1, 2, "type-mismatch"]);
    }
  });
});

describe("stream splitting", () => {
  it("reads JSON Lines with comments, in text chunks and in UTF-16", () => {
    const text = '\ufeff// start "\r\n{"a":1 /* } */}\r\n\r\n\'b\'\n3// end';
    expect(decodeAll(Json.decoder(), text.split(""))).to.eql([{ a: 1 }, "b", 3]);
    expect(decodeAll(Json.decoder(), pieces(Buffer.from(text, "utf16le"), 1))).to.eql([{ a: 1 }, "b", 3]);
  });

  it("gives positions in the stream", () => {
    const decoder = Json.decoder(t.array(t.int8));
    decoder.push("[1]\n[2]\n");
    expect(failure(() => decoder.push(" [true]"), "type-mismatch")).to.include({ line: 3, column: 3, offset: 10 });
  });

  it("refuses a huge claim before its bytes arrive", () => {
    failure(() => MsgPack.decoder().push(fromHex("dbffffffff")), "limit");
    expect(decodeAll(MsgPack.decoder(t.any, { endianness: "little" }), pieces(fromHex("dc0100e5"), 1))).to.eql([[-5]]);
  });
});
