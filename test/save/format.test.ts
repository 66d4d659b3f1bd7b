import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { crc32 } from "node:zlib";
import { Json, MsgPack, t } from "../../src/index.js";
import { SaveFormat } from "../../src/save/index.js";
import { twinpack } from "../support/cli.js";
import { Player, samplePlayer } from "../support/game.js";
import { failure } from "../support/paths.js";

/** The save with one change, under a checksum that holds. */
function resealed(save, change) {
  const bytes = Buffer.from(save);
  change(bytes);
  bytes.writeUInt32BE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  return bytes;
}

for (const format of ["msgpack", "json"] as const) {
  for (const compress of [false, true]) {
    describe(`SaveFormat (${format}, compress ${compress})`, () => {
      const saves = new SaveFormat(Player, {
        format,
        compress,
        summary: (player) => ({ level: player.level, thumbnail: Uint8Array.of(1) }),
      });

      it("round-trips, and any format of the type reads it", () => {
        const large = Object.assign(samplePlayer(), { fog: Uint8Array.from({ length: 3e5 }, (_, i) => (i * i) >> 7) });
        for (const player of [samplePlayer(), large])
          deepStrictEqual(new SaveFormat(Player).decode(saves.encode(player)), player);
        expect(new SaveFormat(t.boolean).readInfo(saves.encode(large))).to.eql({
          version: 1,
          summary: { level: 300, thumbnail: Uint8Array.of(1) },
        });
      });

      it("detects every cut and every changed byte, also where bare files are adopted", () => {
        const bytes = saves.encode(samplePlayer());
        const adopting = new SaveFormat(Player, { adoptAs: 1 });
        for (let i = 0; i < bytes.length; i++) {
          for (const damaged of [
            bytes.subarray(0, i),
            bytes.map((byte, k) => (k === i ? byte ^ (1 << (i % 8)) : byte)),
          ]) {
            failure(() => saves.decode(damaged), "corrupt");
            expect(() => adopting.decode(damaged)).to.throw();
          }
        }
        failure(() => saves.decode(Buffer.concat([bytes, Buffer.alloc(1)])), "corrupt");
      });

      it("migrates in order, keeping big integers, bytes, dates and type names", () => {
        const migrations = {
          2: (old) => ({ ...old, rank: old.level * 2, level: 0 }),
          3: ({ rank, ...old }) => ({ ...old, level: rank + 1 }),
        };
        const next = new SaveFormat(Player, { version: 3, migrations });
        deepStrictEqual(next.decode(saves.encode(samplePlayer())), Object.assign(samplePlayer(), { level: 601 }));
        failure(() => saves.decode(next.encode(samplePlayer())), "too-new");
      });

      it("migrates a graph whose children point at the root", () => {
        const Tree = t.object({ size: t.int32, children: t.array(t.object({ root: t.lazy(() => Tree) })) });
        const tree: any = { size: 1, children: [] };
        tree.children.push({ root: tree });
        const bytes = new SaveFormat(Tree, { format, compress, references: "preserve" }).encode(tree);
        const copy: any = new SaveFormat(Tree, {
          version: 2,
          migrations: { 2: (old) => ({ ...old, size: old.children.length + 1 }) },
        }).decode(bytes);
        expect(copy.children[0].root).to.equal(copy).and.include({ size: 2 });
      });

      it("is opened by the command line", () => {
        const bytes = saves.encode(samplePlayer());
        expect(twinpack(["inspect", "-"], bytes).stdout.toString()).to.match(
          /^Save of version 1[^]*thumbnail[^]*inventory/,
        );
        deepStrictEqual(Json.deserialize(twinpack(["convert", "-", "-"], bytes).stdout, Player), samplePlayer());
        expect(twinpack(["inspect", "-"], bytes.subarray(0, 50)).stderr).to.include("damaged");
      });
    });
  }
}

describe("SaveFormat", () => {
  const same = (data) => data;

  it("refuses a gap in the chain when it is made", () => {
    for (const options of [
      { migrations: { 2: same } },
      { migrations: { 1: same, 3: same } },
      { migrations: { 3: same, 4: same } },
      { migrations: { 3: same }, adoptAs: 1 },
    ]) {
      failure(() => new SaveFormat(Player, { version: 3, ...options }), "unsupported");
    }
    failure(
      () => new SaveFormat(Player, { version: 2 }).decode(new SaveFormat(Player).encode(new Player())),
      "unsupported",
    );
  });

  it("reports a migration that throws or returns no data", () => {
    for (const migration of [(old) => old.no.such, () => {}, async (old) => old]) {
      const format = new SaveFormat(Player, { version: 2, migrations: { 2: migration } });
      expect(
        failure(() => format.decode(new SaveFormat(Player).encode(new Player())), "type-mismatch").message,
      ).to.include("version 2");
    }
  });

  it("adopts bare files as a version", () => {
    const format = new SaveFormat(Player, { version: 1, adoptAs: 0, migrations: { 1: (old) => ({ level: old.lvl }) } });
    for (const bytes of [Json.serializeToBytes({ lvl: 7 }), MsgPack.serialize({ lvl: 7 })])
      expect(format.decode(bytes).level).to.equal(7);
    expect(format.fromText('{"lvl":7}').level).to.equal(7);
    failure(() => format.decode(new Uint8Array(99)), "corrupt");
  });

  it("tells a newer container from damage, and limits unpacking", () => {
    const format = new SaveFormat(t.bytes, { compress: true });
    const bytes = format.encode(new Uint8Array(1e6));
    failure(() => format.decode(resealed(bytes, (copy) => (copy[4] = 2))), "too-new");
    failure(() => format.decode(resealed(bytes, (copy) => copy.writeUInt32BE(100, 18))), "corrupt");
    failure(() => new SaveFormat(t.bytes, { limits: { maxBytes: 1e5 } }).decode(bytes), "limit");
  });

  it("makes text codes that survive wrapping and report damage", () => {
    const format = new SaveFormat(Player);
    const code = format.toText(samplePlayer());
    expect(code).to.match(/^[A-Za-z\d]+$/);
    deepStrictEqual(format.fromText(` ${code.replace(/.{7}/g, "$&\r\n\u200b")}\t`), samplePlayer());
    for (let i = 0; i < code.length; i++) {
      for (const text of [
        code.slice(0, i),
        code.slice(0, i) + (code[i] === "B" ? "C" : "B") + code.slice(i + 1),
        `${code.slice(0, i)}!${code.slice(i)}`,
      ]) {
        expect(failure(() => format.fromText(text), "corrupt").message).to.include("damaged");
      }
    }
  });
});
