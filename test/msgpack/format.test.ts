import { decode, encode } from "@msgpack/msgpack";
import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { gzipSync } from "node:zlib";
import { Json, MsgPack, MsgPackExtension, SerializationContext, t } from "../../src/index.js";
import { Player, samplePlayer } from "../support/game.js";
import { failure, fromHex, hex } from "../support/paths.js";

describe("MessagePack", () => {
  it("matches a stock library around every size boundary", () => {
    for (const length of [0, 15, 31, 255, 65535]
      .flatMap((edge) => [edge, edge + 1, edge + 2, Math.max(edge - 1, 0)])
      .concat(66000)) {
      const keys = Array.from({ length }, (_, i) => [`k${i}`, 1] as const);
      const cases: any[] = [
        ["a".repeat(length), t.string],
        ["é".repeat(length >> 1) + "a".repeat(length & 1), t.string],
        [new Uint8Array(length), t.bytes],
        [new Array(length).fill(1), t.array(t.uint8)],
        [Object.fromEntries(keys), t.record(t.uint8)],
        [
          Object.fromEntries(keys),
          t.custom({
            serialize: (writer) => writer.writeObject(() => keys.forEach(([key, one]) => writer.writeMember(key, one))),
            deserialize: (reader) => reader.read(),
          }),
        ],
      ];
      for (const [value, declared] of cases) {
        for (const type of [declared, t.any]) {
          const bytes = MsgPack.serialize(value, type);
          deepStrictEqual(bytes, encode(value).slice());
          deepStrictEqual(MsgPack.deserialize(bytes, type), value);
        }
      }
      const extension = new MsgPackExtension(9, new Uint8Array(length));
      deepStrictEqual(decode<any>(MsgPack.serialize(extension)).data.length, length);
      deepStrictEqual(MsgPack.deserialize(MsgPack.serialize(extension)), extension);
    }
  });

  it("writes each form of timestamp", () => {
    for (const ms of [0, 1, 2 ** 32 * 1000, 2 ** 34 * 1000, -1, 8.64e15, -8.64e15]) {
      expect(hex(MsgPack.serialize(new Date(ms)))).to.equal(hex(encode(new Date(ms))));
      expect(MsgPack.deserialize(encode(new Date(ms)), Date).getTime()).to.equal(ms);
    }
    failure(() => MsgPack.serialize(new Date(NaN)), "out-of-range");
  });

  it("has extensions per context", () => {
    class Tile {
      constructor(readonly index) {}
    }
    const context = new SerializationContext().registerExtension({
      code: 5,
      type: Tile,
      encode: (tile) => Uint8Array.of(tile.index),
      decode: (data) => new Tile(data[0]),
    });
    expect(hex(MsgPack.serialize([new Tile(7)], t.any, { context }))).to.equal("91d40507");
    expect(MsgPack.deserialize(fromHex("d40507"))).to.eql(new MsgPackExtension(5, Uint8Array.of(7)));
    for (const format of [Json, MsgPack] as any[]) {
      for (const type of [Tile, t.any])
        deepStrictEqual(
          format.deserialize(format.serialize(new Tile(7), type, { context }), type, { context }),
          new Tile(7),
        );
    }
  });

  it("shares memory with neither the next packet nor the input", () => {
    const first = MsgPack.serialize(samplePlayer(), Player);
    MsgPack.serialize(new Player(), Player);
    expect(first.buffer.byteLength).to.equal(first.length);
    for (const fog of [Uint8Array.of(1), new Uint8Array(5000).fill(1)]) {
      const player = Object.assign(samplePlayer(), { fog });
      const input = Buffer.concat([Buffer.alloc(3), MsgPack.serialize(player, Player)]).subarray(3);
      const copy = MsgPack.deserialize(input, Player);
      input.fill(0);
      deepStrictEqual(copy, player);
    }
    deepStrictEqual(MsgPack.deserialize(new DataView(first.buffer), Player), samplePlayer());
  });

  it("writes into a buffer, or leaves it alone", () => {
    const codec = MsgPack.codec(t.string);
    const buffer = new Uint8Array(6).fill(9);
    expect(codec.serializeInto("ab", buffer, 2)).to.equal(5);
    failure(() => codec.serializeInto("abcdef", buffer), "limit");
    expect(hex(buffer)).to.equal("0909a2616209");
  });

  it("reads keys that are not strings as a Map", () => {
    expect(MsgPack.deserialize(fromHex("82 a161 01 02 03"))).to.eql(
      new Map<unknown, number>([
        ["a", 1],
        [2, 3],
      ]),
    );
  });

  it("refuses invalid UTF-8 at every length", () => {
    for (const bad of ["80", "c080", "eda0bd", "f4908080", "e282"]) {
      for (const length of [4, 300]) {
        const data = "61".repeat(length) + bad;
        failure(
          () => MsgPack.deserialize(fromHex(`da${(data.length / 2).toString(16).padStart(4, "0")}${data}`)),
          "syntax",
        );
      }
      failure(() => MsgPack.deserialize(fromHex(`81${(0xa0 + bad.length / 2).toString(16)}${bad}01`)), "syntax");
    }
  });

  it("names the cause for input of another kind", () => {
    const reason = (input, code = "syntax") => failure(() => MsgPack.deserialize(input, Player), code).message;
    expect(reason(Buffer.from(' {"a":1}'))).to.include("JSON");
    expect(reason(gzipSync("{}"))).to.include("gzip");
    expect(reason(new Uint8Array(0), "truncated")).to.include("empty");
    expect(reason(fromHex("8000"))).to.include("more data");
    expect(MsgPack.tryDeserialize(fromHex("c1"))).to.have.nested.property("error.code", "syntax");
    expect(MsgPack.tryDeserialize(fromHex("01"))).to.eql({ ok: true, value: 1 });
  });
});
