import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail } from "../core/errors.js";
import type { Fields } from "../core/properties.js";
import type { Class } from "../core/type.js";
import { auditsOf, refuseExotic } from "./audit.js";
import { classesNamed, type Contract, contractOf, hasForeignBase, type MemberSpec } from "./contract.js";
import { constructorError, type ObjectSource } from "./model.js";
import { typeInformationOf } from "./tagging.js";

/** One instance per class, made only if types or defaults have to be learnt from it. */
const samples = /* @__PURE__ */ new WeakMap<Class, { instance?: Fields; thrown?: unknown }>();

function sampleOf(type: Class, { create, abstract }: Contract): { instance?: Fields; thrown?: unknown } {
  let sample = abstract ? {} : samples.get(type);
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
  if (!sample.instance && !contract.create && !contract.abstract) throw constructorError(type, sample.thrown);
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
  const { name, abstract } = contract;
  const create = abstract
    ? () => fail("unknown-type", `${type.name} is abstract, and the input names no subclass of it in _type`)
    : contract.create;
  if (!contract.members.length) refuseExotic(type);
  const sample = (): Fields | undefined => sampleOf(type, contract).instance;
  // Constructing an engine's object can add it to a scene, which a look at its defaults is not worth.
  const mayConstruct = !type.length && !create && !hasForeignBase(type);
  const obeysTag = name !== undefined && typeInformationOf(context) !== "never";
  return {
    class: type,
    identity: type,
    create,
    ignored: contract.include === "all" ? contract.ignored : undefined,
    members: () => membersOf(context, type, contract),
    hasUnsureOrder: contract.hasUnsureOrder,
    sample,
    sharedDefaults: () => (mayConstruct || samples.has(type) ? sample() : undefined),
    audits: (first, members) => auditsOf(type, contract, first, members, sample),
    checkTag: obeysTag ? (tag) => void (classesNamed(tag).includes(type) || failOnTag(tag, name)) : undefined,
  };
}
