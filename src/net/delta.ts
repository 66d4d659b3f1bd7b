import type { Codec } from "../api/codec.js";
import { MsgPack } from "../api/msgpack.js";
import { assignMember } from "../contracts/fill-member.js";
import { getMember } from "../contracts/members.js";
import { type BinaryInput, type OwnedBytes, toBytes } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import type { SerializationOptions } from "../core/options.js";
import { type Fields, isPlainObject, isReusable, setOwn } from "../core/properties.js";
import { ClosureSerializer, type TypeSerializer } from "../core/type-serializer.js";
import type { Type } from "../core/type.js";
import type { MsgPackReader } from "../msgpack/reader.js";
import type { MsgPackWriter } from "../msgpack/writer.js";
import { define } from "../types/define.js";
import type { Edits } from "./differ.js";
import { differsOf } from "./differs.js";
import { packetOptions } from "./packet-options.js";
import { CHECKSUM_SIZE, failToFit, leaveRoom, seal, unseal } from "./patch-io.js";

/** Two states, or a replica on its way through a patch. */
interface Change {
  before: unknown;
  after?: unknown;
}

/** The settings that the patch format fixes. */
export function deltaOptions(options?: SerializationOptions): SerializationOptions {
  return packetOptions({ ...options, layout: "compact", references: "copy", endianness: "big" });
}

/** Writes the change from `before` to `after`, behind room for a checksum; reads one, without it, into `before`. */
function changeSerializer(type: Type, context: SerializationContext): TypeSerializer<Change> {
  const serializer = context.serializerFor(type);
  const differ = differsOf(context)(serializer);
  const read = (reader: MsgPackReader, change: Change): Change => {
    const { before } = change;
    const edits: Edits = [];
    const after = reader.end ? differ.read(reader, before, edits) : before;
    reader.expectEnd();
    for (const edit of edits) edit();
    // The caller holds the root, so even one that was sent whole is filled in place if its class is the same.
    const isRefilled = after !== before && isReusable(before) && before.constructor === (after as object)?.constructor;
    change.after = isRefilled ? refill(serializer, before, after as object) : after;
    return change;
  };
  return new ClosureSerializer<Change>({
    serialize(writer, { before, after }) {
      leaveRoom(writer as MsgPackWriter, CHECKSUM_SIZE);
      differ.diff(writer as MsgPackWriter, before, after);
    },
    deserialize: failToFit,
    deserializeInto: (reader, change) => read(reader as MsgPackReader, change as Change),
  });
}

/** Moves the fields of `source` into `target`, where a type is stored by its members. */
function refill({ shape }: TypeSerializer, target: object, source: object): unknown {
  const variant = shape?.kind === "object" || shape?.kind === "union" ? shape : undefined;
  const exact = variant?.variants?.select(source).shape ?? variant;
  if (exact?.kind !== "object" || !exact.plan.isConstructed) return source;
  const { plan } = exact;
  const [into, from] = [target as Fields, source as Fields];
  for (const field of plan.lateFields?.(into) ?? []) delete into[field];
  if (isPlainObject(into) && plan.class === Object) for (const field of Object.keys(into)) delete into[field];
  // What a hook has read lies in fields that no member names. An ignored field belongs to the replica alone.
  const fields =
    plan.lateFields && plan.class !== Object
      ? (plan.lateFields(from) ?? [])
      : plan.readsOnlyMembers && plan.class !== Object
        ? []
        : Object.keys(from);
  for (const field of fields) if (typeof from[field] !== "function") setOwn(into, field, from[field]);
  for (const member of plan.members)
    if (member.isRead && member.isWritten) assignMember(into, member, getMember(from, member));
  return target;
}

const NO_CHANGE = 0;

/** Finds what has changed between two states of one type, and applies that to a replica. */
export class DeltaCodec<T> {
  private readonly codec: Codec<Change, BinaryInput, OwnedBytes>;

  /** A state is a tree here: `references` is always `"copy"`. A patch is limited to 1 MiB unless `limits` says more. */
  constructor(type: Type<T>, options?: SerializationOptions) {
    this.codec = MsgPack.codec(
      define<Change>("patch", (context) => changeSerializer(type, context)),
      deltaOptions(options),
    );
  }

  /** The patch that turns `previous` into `current`. It is one byte if they are equal on the wire. */
  diff(previous: T, current: T): OwnedBytes {
    const bytes = this.codec.serialize({ before: previous, after: current });
    return bytes.length === CHECKSUM_SIZE ? Uint8Array.of(NO_CHANGE) : seal(bytes);
  }

  /**
   * Changes a replica that equals `previous`, in place. If it throws, the replica is as it was. Returns the replica,
   * or the new value for a root that cannot change in place: a primitive, a frozen one, or one of another class.
   */
  apply(replica: T, patch: BinaryInput): T {
    const bytes = toBytes(patch);
    if (bytes.length === 1 && bytes[0] === NO_CHANGE) return replica;
    return this.applyUnsealed(replica, unseal(bytes));
  }

  /** @internal Applies a patch whose checksum has been taken off. */
  applyUnsealed(replica: T, body: Uint8Array): T {
    return this.codec.deserializeInto(body, { before: replica }).after as T;
  }
}
