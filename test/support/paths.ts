import { deepStrictEqual } from "node:assert";
import { expect } from "chai";
import { Json, MsgPack, SerializationError } from "../../src/index.js";

export const hex = (bytes) => Buffer.from(bytes).toString("hex");
export const fromHex = (text) => new Uint8Array(Buffer.from(text.replace(/[ -]/g, ""), "hex"));
export const make = (Class, fields) => Object.assign(new Class(), fields);

/** The SerializationError that a call throws, which must have this code, and this path if one is given. */
export function failure(call, code, path?): SerializationError {
  try {
    call();
  } catch (error) {
    if (!(error instanceof SerializationError)) throw error;
    expect(error.code, error.message).to.equal(code);
    if (path) expect(error.path).to.equal(path);
    return error;
  }
  expect.fail(`Expected a ${code} error`);
}

/** Declares the same tests for each format, with and without generated code. */
export function onEveryPath(title, declare, common = {}) {
  for (const [name, format] of Object.entries<any>({ Json, MsgPack })) {
    for (const codegen of [true, false]) {
      const merge = (options?) => ({ ...common, ...options, codegen });
      const write = (value, type?, options?) => format.serialize(value, type, merge(options));
      const read = (input, type?, options?) => format.deserialize(input, type, merge(options));
      const path = {
        format,
        codegen,
        isJson: format === Json,
        options: merge,
        write,
        read,
        into: (input, target, type?, options?) => format.deserializeInto(input, target, type, merge(options)),
        /** Input that holds this plain data as it is. */
        wire: (data) => format.serialize(data, undefined, { typeInformation: "never" }),
        /** What is written for a value, as plain data. */
        stored: (value, type?, options?) =>
          format.deserialize(write(value, type, options), undefined, { typeInformation: "never" }),
        roundTrip(value, type?, options?) {
          const copy = read(write(value, type, options), type, options);
          deepStrictEqual(copy, value);
          return copy;
        },
      };
      describe(`${title} (${name}, codegen ${codegen})`, () => declare(path));
    }
  }
}
