import { deepStrictEqual } from "node:assert";
import { Json, MsgPack } from "../../src/index.js";
import { outcome } from "../support/mutate.js";

/** For a type and its values: valid inputs, each with a function that reads a damaged copy and throws on a fault. */
export function fuzzTargets(
  type,
  [value],
  options,
): [name: string, input: Uint8Array, read: (input: Uint8Array) => void][] {
  const reader = (format, extra) => (input) => {
    const [fast, slow] = [true, false].map((codegen) =>
      outcome(() => format.deserialize(input, type, { ...options, ...extra, codegen })),
    );
    deepStrictEqual(fast, slow);
    outcome(() => format.deserialize(input, undefined, { ...options, ...extra }));
    outcome(() => {
      const decoder = format.decoder(type, { ...options, ...extra });
      return [decoder.push(input.subarray(0, 9)), decoder.push(input.subarray(9)), decoder.end()];
    });
  };
  const [text, bytes] = [Json.serializeToBytes(value, type, options), MsgPack.serialize(value, type, options)];
  return [
    ["JSON", text, reader(Json, {})],
    ["strict JSON", text, reader(Json, { strict: true, unknownMembers: "error" })],
    ["MessagePack", bytes, reader(MsgPack, {})],
    ["little-endian MessagePack", bytes, reader(MsgPack, { endianness: "little" })],
  ];
}
