// Usage: npm run test:conformance -- DIR [LEVEL.json]
// DIR holds JSONTestSuite's files in json/, and msgpack-test-suite.json in msgpack/.
import { deepStrictEqual, ok } from "node:assert";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Json, MsgPack, MsgPackExtension, SerializationContext, t } from "../../src/index.js";
import { twinpack } from "../support/cli.js";
import { outcome } from "../support/mutate.js";
import { fromHex, hex } from "../support/paths.js";

const [folder, level] = process.argv.slice(2);
if (!folder) throw new Error("Usage: npm run test:conformance -- DIR [LEVEL.json]");
const passed: Record<string, number> = {};
let failed = 0;

function check(group, name, test) {
  try {
    test();
    passed[group] = (passed[group] ?? 0) + 1;
  } catch (error) {
    failed++;
    console.error(`${name}: ${(error as Error).message}`);
  }
}

// Untyped JSON may go to the engine's own parser. A context with no fast paths keeps it on twinpack's reader.
const byOwnReader = t.custom({
  serialize() {},
  deserialize: (reader) => SerializationContext.default.serializerFor(t.any).deserialize(reader),
});

for (const name of readdirSync(join(folder, "json")).filter((name) => name.endsWith(".json"))) {
  const bytes = readFileSync(join(folder, "json", name));
  check(`JSON ${name.slice(0, 2)}`, name, () => {
    for (const type of [t.any, byOwnReader]) {
      const result = outcome(() => Json.deserialize(bytes, type, { strict: true }));
      if (name.startsWith("y_")) deepStrictEqual(result, { value: JSON.parse(bytes.toString()) });
      if (name.startsWith("n_")) ok(result.code, "it was accepted");
      outcome(() => Json.deserialize(bytes, type));
    }
  });
}

/** The type and value of one entry of the MessagePack suite. */
function expectationOf(entry): any[] {
  if ("number" in entry) return [t.number, entry.number];
  if ("bignum" in entry) return [entry.bignum.startsWith("-") ? t.int64 : t.uint64, BigInt(entry.bignum)];
  if ("binary" in entry) return [t.bytes, fromHex(entry.binary)];
  if ("ext" in entry) return [t.any, new MsgPackExtension(entry.ext[0], fromHex(entry.ext[1]))];
  if (!("timestamp" in entry)) return [t.any, Object.values(entry)[0]];
  const [seconds, nanos] = entry.timestamp;
  return [Date, new Date(seconds * 1000 + Math.floor(nanos / 1e6)), nanos % 1e6 !== 0];
}

const suite = JSON.parse(readFileSync(join(folder, "msgpack", "msgpack-test-suite.json"), "utf8"));
for (const entry of Object.values<any[]>(suite).flat()) {
  const [type, value, isFinerThanDate] = expectationOf(entry);
  const encodings = entry.msgpack.map((text) => text.replace(/-/g, ""));
  for (const encoding of encodings) {
    check("MessagePack reads", encoding, () => {
      for (const codegen of [true, false]) {
        deepStrictEqual(MsgPack.deserialize(fromHex(encoding), type, { codegen }), value);
        deepStrictEqual(MsgPack.deserialize(fromHex(`91${encoding}`), t.array(type), { codegen }), [value]);
      }
    });
  }
  check("MessagePack writes", encodings[0], () => {
    // A Date has no nanoseconds; the command line, which keeps them, writes those values.
    const bytes = isFinerThanDate
      ? twinpack(["convert", "-", "-", "--to", "msgpack"], fromHex(encodings[0])).stdout
      : MsgPack.serialize(value, type);
    ok(encodings.includes(hex(bytes)), `we wrote ${hex(bytes)}`);
  });
}

if (level) {
  check("levels", level, () => {
    const back = twinpack(["convert", "-", "-"], twinpack(["convert", level, "-"]).stdout).stdout;
    deepStrictEqual(JSON.parse(back.toString()), JSON.parse(readFileSync(level, "utf8")));
  });
}

for (const [group, count] of Object.entries(passed)) console.log(`${group}: ${count}`);
console.log(`${Object.values(passed).reduce((a, b) => a + b, 0)} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
