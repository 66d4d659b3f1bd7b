// Each contender has a name, `write()` and `read()`, which go round several values, and `isRight(isSame)`.
import { Decoder, Encoder } from "@msgpack/msgpack";
import { instanceToPlain, plainToInstance, Type } from "class-transformer";
import { FLOAT32_OPTIONS, Packr } from "msgpackr";
import "reflect-metadata";
import { Quaternion, Vector3 } from "twinpack";
import { Entity, Snapshot } from "./snapshot.js";

/** Marks values that a contender takes in turn, so that no cache is warm by accident. */
export class Rotation extends Array {}

/** A contender that reads what it wrote, unless it is given other `input`. */
export function contender(name, value, encode, decode, input) {
  const listOf = (it) => (it instanceof Rotation ? Array.from(it) : [it]);
  const values = listOf(value);
  const own = (it) => (typeof it === "string" ? JSON.parse(JSON.stringify(it)) : it.constructor.from(it));
  const inputs = input ? listOf(input).map(own) : values.map((it) => own(encode(it)));
  let turn = 0;
  return {
    name,
    size: inputs[0].length,
    write: () => encode(values[(turn = (turn + 1) % values.length)]),
    read: () => decode(inputs[(turn = (turn + 1) % values.length)]),
    isRight: (isSame) => values.every((it, i) => isSame(decode(inputs[i]), it) && isSame(decode(encode(it)), it)),
  };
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
  if (!Encoder) return undefined;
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
