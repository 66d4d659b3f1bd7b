// Checked by decorators.test.ts, and never run.
import {
  clone,
  dataContract,
  dataMember,
  defineContract,
  Guid,
  ignoreDataMember,
  type Infer,
  Json,
  MsgPack,
  t,
  Vector3,
} from "twinpack";
import { Protocol } from "twinpack/net";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...same: Same<Actual, Expected> extends true ? [] : [never]
) => void;

enum Rarity {
  Common,
  Epic,
}

@dataContract("Item")
class Item {
  @dataMember(t.string) name = "";
  @dataMember(t.enum(Rarity)) rarity = Rarity.Common;
  @dataMember(t.array(t.int32)) list: readonly number[] = [];
  @dataMember(t.optional(Vector3)) place?: Vector3;
  @dataMember(t.nullable(t.lazy(() => Item))) next: Item | null = null;
  @dataMember(t.any) extra: unknown;
  @dataMember(t.boolean) private secret = false;
  @dataMember() inferred = 1;
  @dataMember bare = 1;
  @ignoreDataMember cache = 1;
  @dataMember(t.int32) get size(): number {
    return +this.secret;
  }
  // @ts-expect-error A string is not a number.
  @dataMember(t.int32) wrong = "";
  // @ts-expect-error Null could not be written.
  @dataMember(t.string) nullable: string | null = null;
  // @ts-expect-error Null could be read.
  @dataMember(t.nullable(t.string)) notNullable = "";
  // @ts-expect-error A bigint is not a number.
  @dataMember(t.int64) big = 0;
}

class Plain {
  level = 1;
}
defineContract(Plain, { members: { level: { type: t.int32, name: "lvl" } }, create: () => new Plain() });
// @ts-expect-error A string is not a number.
defineContract(Plain, { members: { level: t.string } });

const Packet = t.object({
  id: Guid,
  pair: t.tuple(t.int8, t.string),
  tag: t.optional(t.literal("a", "b")),
  n: { type: t.int64 },
});
is<{ id: Guid; pair: [number, string]; n: bigint; tag?: "a" | "b" | undefined }>()(Json.deserialize("", Packet));
is<Item>()(MsgPack.deserialize(new Uint8Array(), Item));
is<Map<string, Set<Date>>>()(MsgPack.codec(t.map(t.string, t.set(Date))).deserialize(new ArrayBuffer(0)));
is<Vector3[]>()(Json.deserialize("", t.array(t.vector(Vector3, t.float32))));
is<Rarity>()(Json.deserialize("", t.enum(Rarity)));
is<Plain>()(clone(new Plain()));
export const Either = t.union("kind", { Plain, Dot: t.object({ size: t.int32 }) });
export const dot: Infer<typeof Either> = { kind: "Dot", size: 1 };
export const buffer: ArrayBuffer = MsgPack.serialize(1).buffer;
const message = new Protocol({ 1: Item, 2: t.string }).decode(buffer);
if (message instanceof Item) is<string>()(message.name);
else is<{ type: 2; value: string }>()(message);
// @ts-expect-error The value has to fit the type.
Json.serialize("a", t.int32);
