import { expect } from "chai";
import { deepStrictEqual } from "node:assert";
import { defineContract, t } from "../../src/index.js";
import { Protocol } from "../../src/net/index.js";
import { Item, Player, samplePlayer, Weapon } from "../support/game.js";
import { failure, fromHex, hex } from "../support/paths.js";

describe("Protocol", () => {
  const protocol = new Protocol({ 1: Player, 2: Item, 300: t.string });
  const messages: any[] = [samplePlayer(), new Weapon(), { type: 300, value: "hi" }];

  it("round-trips classes, subclasses and other types", () => {
    for (const message of messages) deepStrictEqual(protocol.decode(protocol.encode(message)), message);
    expect(hex(protocol.encode(new Item()))).to.equal("920291a0");
    expect(protocol.encodeInto(new Item(), new Uint8Array(9), 1)).to.equal(5);
  });

  it("decodes split and joined chunks", () => {
    const bytes = Buffer.concat(messages.map((message) => protocol.encode(message)));
    for (let cut = 0; cut <= bytes.length; cut++) {
      const decoder = protocol.decoder();
      deepStrictEqual(
        [...decoder.push(bytes.subarray(0, cut)), ...decoder.push(bytes.subarray(cut)), ...decoder.end()],
        messages,
      );
    }
  });

  it("refuses unknown ids, unknown classes and more than 1 MiB", () => {
    expect(failure(() => protocol.decode(fromHex("9209c0")), "unknown-type").message).to.include("9");
    failure(() => protocol.encode(new Date() as any), "unknown-type");
    failure(() => protocol.encode({ type: 300, value: "x".repeat(2 ** 20) }), "limit");
    failure(() => protocol.decoder().push(fromHex("9201db00100000")), "limit");
    failure(() => new Protocol({ 1: Item, 2: Item }), "unsupported");
  });

  it("has a fingerprint that follows the wire shape and nothing else", () => {
    const fingerprint = (type, id = 1) => new Protocol({ [id]: type }).fingerprint;
    const list = (field, next) => {
      const Class = class {};
      return defineContract(Class, { members: { [field]: t.int8, next: t.nullable(next ?? Class) } });
    };
    expect(fingerprint(list("health", undefined)))
      .to.equal(fingerprint(list("a", list("b", undefined))))
      .and.match(/^[\da-f]{8}$/);
    const Base = defineContract(class {}, { members: { a: t.int8 } });
    const before = fingerprint(Base);
    defineContract(class extends Base {}, { name: "FingerprintedSubclass" });
    const others = [
      ...[
        t.int8,
        t.int16,
        t.float32,
        t.float64,
        t.uint32,
        t.rotation(),
        t.quantized(0, 1, 8),
        t.quantized(0, 2, 8),
        t.array(t.int8),
        t.nullable(t.int8),
        t.enum({ A: 0 }),
        t.enum({ A: 0, B: 1 }),
      ],
      ...[
        t.object({ a: t.int8, b: t.string }),
        t.object({ b: t.string, a: t.int8 }),
        t.object({ a: { type: t.int8, key: 1 } }),
        Base,
        Player,
      ],
    ].map((type) => fingerprint(type));
    const all = [before, fingerprint(t.int8, 2), ...others];
    expect(new Set(all).size).to.equal(all.length);
  });
});
