export type { FormatCalls, Result, Sink } from "./api/calls.js";
export type { Codec } from "./api/codec.js";
export { SerializationContext } from "./api/context.js";
export { Json, type JsonCalls } from "./api/json.js";
export { type MathAdapter, registerMathClass } from "./api/math-classes.js";
export { MsgPack } from "./api/msgpack.js";
export { getObjectAtPath, getPath, type Path, pathExists, setPath } from "./api/paths.js";
export { clone, cloneInto, fromPlain, reparse, toPlain } from "./api/plain.js";
export type { ChunkSource, Decoder } from "./api/streams.js";
export type { BinaryInput, OwnedBytes } from "./core/bytes.js";
export type { Extension, SerializerFactory } from "./core/context.js";
export { type ErrorCode, SerializationError } from "./core/errors.js";
export type { ContextOptions, DateFormat, Limits, Losses, Naming, SerializationOptions } from "./core/options.js";
export { type Mark, Reader, type ValueKind } from "./core/reader.js";
export type { Rule } from "./core/shape.js";
export type { Class, Infer, Type } from "./core/type.js";
export { TypeDefinition } from "./core/type.js";
export { TypeSerializer } from "./core/type-serializer.js";
export { Writer } from "./core/writer.js";
export { JsonReader } from "./json/reader.js";
export { JsonWriter } from "./json/writer.js";
export { MsgPackReader } from "./msgpack/reader.js";
export { MsgPackWriter } from "./msgpack/writer.js";
export { PlainReader } from "./plain/reader.js";
export { PlainWriter } from "./plain/writer.js";
export {
  type ContractDefinition,
  type ContractOptions,
  defineContract,
  type MemberOptions,
} from "./contracts/contract.js";
export { dataContract, dataMember, ignoreDataMember } from "./contracts/decorators.js";
export { EnumType } from "./types/enums.js";
export type { SerializationHooks } from "./contracts/model.js";
export * as t from "./types/t.js";
export { DateTimeOffset } from "./values/date-time-offset.js";
export { Decimal } from "./values/decimal.js";
export { MsgPackExtension } from "./values/extension.js";
export { Guid } from "./values/guid.js";
export { Bounds, Color, Color32, Matrix4x4, Quaternion, Rect, Vector2, Vector3, Vector4 } from "./values/math.js";
export { TimeSpan } from "./values/time-span.js";
export { Uri } from "./values/uri.js";
export { Version } from "./values/version.js";
