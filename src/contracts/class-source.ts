import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail } from "../core/errors.js";
import type { Fields } from "../core/properties.js";
import type { Class } from "../core/type.js";
import { classesNamed, type Contract, contractOf, type MemberSpec, refuseExotic } from "./contract.js";
import { constructorError, type ObjectSource } from "./model.js";
import { typeInformationOf } from "./tagging.js";

/** One instance per class, made only if types or defaults have to be learnt from it. */
const samples = /* @__PURE__ */ new WeakMap<Class, { instance?: Fields; thrown?: unknown }>();

function sampleOf(type: Class, { create }: Contract): { instance?: Fields; thrown?: unknown } {
  let sample = samples.get(type);
  if (sample) return sample;
  try {
    sample = { instance: (create && !create.length ? create({}) : new (type as new () => object)()) as Fields };
  } catch (thrown) {
    sample = { thrown };
  }
  samples.set(type, sample);
  return sample;
}

function membersOf(context: SerializationContext, type: Class, contract: Contract): MemberSpec[] {
  const { members, ignored, include } = contract;
  if (include !== "all" && members.every((member) => member.type)) return members;
  const sample = sampleOf(type, contract);
  if (!sample.instance && !contract.create) throw constructorError(type, sample.thrown);
  const { instance = {} } = sample;
  const { inferFieldType } = context.registry.builtIns;
  const fields =
    include === "all"
      ? Object.keys(instance).filter((field) => !ignored.has(field) && typeof instance[field] !== "function")
      : [];
  return fields
    .map((field) => members.find((member) => member.field === field) ?? { field })
    .concat(members.filter(({ field }) => !fields.includes(field)))
    .map((member: MemberSpec) => (member.type ? member : { ...member, type: inferFieldType(instance[member.field]) }));
}

/** Throws for a `_type` that names nothing that fits. */
export function failOnTag(tag: string, declared: string): never {
  fail("unknown-type", `The type ${quote(tag)} is not ${declared} or a named subclass of it`);
}

/** What a class's contract says about its objects. */
export function classSource(context: SerializationContext, type: Class): ObjectSource {
  const contract = contractOf(type);
  const { name, create } = contract;
  if (!contract.members.length) refuseExotic(type.prototype);
  const obeysTag = name !== undefined && typeInformationOf(context) !== "never";
  return {
    class: type,
    identity: type,
    create,
    ignored: contract.include === "all" ? contract.ignored : undefined,
    members: () => membersOf(context, type, contract),
    sample: () => sampleOf(type, contract).instance,
    checkTag: obeysTag ? (tag) => void (classesNamed(tag).includes(type) || failOnTag(tag, name)) : undefined,
  };
}
