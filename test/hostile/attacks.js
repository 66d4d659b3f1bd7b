// Run by hostile.slow.ts in a process with a small heap. Prints how each attack ended.
import { defineContract, Json, MsgPack, t } from "twinpack";

class Node {
  child = null;
}
class Branch extends Node {}
defineContract(Node, { name: "Node", members: { child: t.nullable(t.lazy(() => Node)) } });
defineContract(Branch, { name: "Branch" });
class Made {
  constructor(child) {
    this.child = child;
  }
}
defineContract(Made, { members: { child: t.nullable(t.lazy(() => Made)) }, create: (data) => new Made(data.child) });
const Union = t.union("kind", { a: t.object({ child: t.nullable(t.lazy(() => Union)) }) });

const hex = (text) => Buffer.from(text, "hex");
const million = "7".repeat(1e6);
const ballast = `{"ballast":[${"[1],".repeat(5e5)}0]`;
const nested = (innermost, after) => `${'{"child":'.repeat(500)}${innermost}${`${after}}`.repeat(500)}`;
const lateType = nested(`${ballast}}`, ',"_type":"Branch"');
const asMsgPack = (text) => MsgPack.serialize(JSON.parse(text), t.any, { typeInformation: "never" });
const byteByByte = (decoder, bytes) => bytes.forEach((_, i) => decoder.push(bytes.subarray(i, i + 1)));

const many = (count, bytes) =>
  Buffer.concat([hex(`dd${count.toString(16).padStart(8, "0")}`), hex(bytes.repeat(count))]);
let lateSets = `[${"{},".repeat(2e5)}0]`;
for (let i = 0; i < 160; i++) lateSets = `[{"_type":"$Set","$value":[${lateSets}]},{"$value":0,"_type":"$undefined"}]`;
const shared = (value) => `[{"$id":1,"$value":${value}}${',{"$ref":1}'.repeat(5e4)}]`;
const preserving = (o) => ({ ...o, references: "preserve" });
const bigRecord = JSON.stringify(Object.fromEntries(Array.from({ length: 5e4 }, (_, i) => [`k${i}`, 0])));

const attacks = {
  "numbered keys in records": (o) => MsgPack.deserialize(many(6e4, "81a339393900"), t.array(t.record(t.uint8)), o),
  "numbered keys in t.any": (o) => MsgPack.deserialize(many(6e4, "81a339393900"), t.any, o),
  "numbered keys in JSON": (o) => Json.deserialize(`[${'{"999":0},'.repeat(6e4)}{}]`, t.array(t.record(t.uint8)), o),
  "numbered keys in untyped JSON": (o) => Json.deserialize(`[${'{"999":0},'.repeat(6e4)}{}]`, t.any, o),
  "numbered keys in lenient JSON": (o) => Json.deserialize(`[${"{0:0,999:0,1900:0},".repeat(4e4)}]`, t.any, o),
  "late types around sets": (o) => Json.deserialize(lateSets, t.any, o),
  "shared typed arrays": (o) =>
    Json.deserialize(shared(`[${"1,".repeat(1e5)}1]`), t.array(Float64Array), preserving(o)),
  "shared checked records": (o) =>
    Json.deserialize(shared(bigRecord), t.array(t.check(t.record(t.int8), { minLength: 1 })), preserving(o)),
  "long host": (o) =>
    Json.deserialize(
      `"ht\\ttp:${Array.from({ length: 2e5 }, (_, i) => String.fromCharCode(0x4e00 + (i % 2e4))).join("")}"`,
      URL,
      o,
    ),
  "claimed array": (o) => MsgPack.deserialize(hex("ddffffffff"), t.array(t.int8), o),
  "claimed map": (o) => MsgPack.deserialize(hex("dfffffffff"), t.any, o),
  "claimed string": (o) => MsgPack.deserialize(hex("dbffffffff"), t.any, o),
  "claimed bytes": (o) => MsgPack.deserialize(hex("c6ffffffff"), t.any, o),
  "claimed extension": (o) => MsgPack.deserialize(hex("c9ffffffff01"), t.any, o),
  "nested claims": (o) =>
    MsgPack.deserialize(Buffer.concat([hex("dd000f0000".repeat(500)), Buffer.alloc(1e6)]), t.any, o),
  "deep MessagePack": (o) => MsgPack.deserialize(Buffer.alloc(1e7, 0x91), t.any, o),
  "deep JSON": (o) => Json.deserialize("[".repeat(2e7), t.any, o),
  "deep skipped member": (o) => Json.deserialize(`{"x":${"[".repeat(1e6)}`, Node, o),
  "deep with no limit": (o) => Json.deserialize("[".repeat(1e6), t.any, { ...o, limits: { maxDepth: Infinity } }),
  "long integer": (o) => Json.deserialize(million, t.any, o),
  "long quoted integer": (o) => Json.deserialize(`"${million}"`, t.int64, o),
  "long int64": (o) => Json.deserialize(million, t.int64, o),
  "long exponent": (o) => Json.deserialize(`[1e${million}]`, t.any, o),
  "long bad number": (o) => Json.deserialize(`[${million}.${million}x]`, t.any, o),
  "long fraction": (o) => Json.deserialize(`0.${million}`, t.float64, o),
  "long date": (o) => Json.deserialize(`"${million}"`, Date, o),
  "late _type in JSON": (o) => Json.deserialize(lateType, Node, o),
  "late _type in MessagePack": (o) => MsgPack.deserialize(asMsgPack(lateType), Node, o),
  "late _type in untyped JSON": (o) => Json.deserialize(lateType, t.any, o),
  "late _type in untyped MessagePack": (o) => MsgPack.deserialize(asMsgPack(lateType), t.any, o),
  "late union key": (o) => Json.deserialize(nested(`${ballast},"child":null,"kind":"a"}`, ',"kind":"a"'), Union, o),
  "nested create": (o) => Json.deserialize(nested(`${ballast}}`, "").slice(9 * 200, -200), Made, o),
  "references to one long string": (o) =>
    Json.deserialize(`{"$id":1,"$value":[{"$id":2,"$value":"\\n${million}"}${',{"$ref":2}'.repeat(5e4)}]}`, t.any, {
      ...o,
      references: "preserve",
    }),
  "a reference to itself": (o) =>
    Json.deserialize('{"$id":1,"$value":{"$ref":1}}', t.any, { ...o, references: "preserve" }),
  "ever new keys": (o) => {
    for (let i = 0; i < 2e5; i++)
      MsgPack.deserialize(
        MsgPack.serialize({ [`key${i}`]: 1, _type: `Branch, ${"x".repeat(500)}${i}` }, t.any, {
          typeInformation: "never",
        }),
        Node,
        o,
      );
  },
  "JSON byte by byte": (o) => byteByByte(Json.decoder(t.any, o), Buffer.from(JSON.stringify([million.slice(5e5)]))),
  "MessagePack byte by byte": (o) => byteByByte(MsgPack.decoder(t.any, o), MsgPack.serialize([million])),
};

const endings = {};
for (const [name, attack] of Object.entries(attacks)) {
  const start = performance.now();
  try {
    attack({ codegen: process.argv[2] === "true" });
    endings[name] = "ok";
  } catch (error) {
    endings[name] = error.message.length < 400 ? error.code : "a long message";
  }
  console.error(name, Math.round(performance.now() - start), "ms");
}
console.log(JSON.stringify(endings));
