// Each contender has a name, `write()` and `read()`, and the `expected` result of reading.
import { Decoder, Encoder } from "@msgpack/msgpack";
import { instanceToPlain, plainToInstance, Type } from "class-transformer";
import { FLOAT32_OPTIONS, Packr } from "msgpackr";
import "reflect-metadata";
import { Quaternion, Vector3 } from "twinpack";
import { Entity, Snapshot } from "./snapshot.js";

/** A contender that reads what it wrote, unless it is given another `input`. */
export function contender(name, value, encode, decode, input = encode(value)) {
  const kept = typeof input === "string" ? input : input.constructor.from(input);
  return { name, size: kept.length, expected: value, write: () => encode(value), read: () => decode(kept), decode };
}

export function twinpack(format, value, type, options, name = "twinpack") {
  const codec = format.codec(type, options);
  return contender(name, value, codec.serialize, codec.deserialize);
}

export function msgpackr(plain, { float32 = true, ...options } = {}, name = "msgpackr") {
  const packr = new Packr({ useRecords: false, useFloat32: float32 ? FLOAT32_OPTIONS.ALWAYS : 0, ...options });
  return contender(
    name,
    plain,
    (value) => packr.pack(value),
    (bytes) => packr.unpack(bytes),
  );
}

export function msgpackJavascript(plain, forceFloat32 = true) {
  const [encoder, decoder] = [new Encoder({ forceFloat32 }), new Decoder()];
  return contender(
    "@msgpack/msgpack",
    plain,
    (value) => encoder.encodeSharedRef(value),
    (bytes) => decoder.decode(bytes),
  );
}

/** `text` lets it parse the very text that twinpack reads, whose float32 digits are shorter than its own. */
export function nativeJson(plain, text) {
  return contender("JSON.stringify / JSON.parse", plain, JSON.stringify, JSON.parse, text);
}

Type(() => Entity)(Snapshot.prototype, "entities");
Type(() => Vector3)(Entity.prototype, "position");
Type(() => Vector3)(Entity.prototype, "velocity");
Type(() => Quaternion)(Entity.prototype, "rotation");

export function classTransformer(snapshot) {
  const encode = (value) => JSON.stringify(instanceToPlain(value));
  return contender("class-transformer", snapshot, encode, (text) => plainToInstance(Snapshot, JSON.parse(text)));
}
