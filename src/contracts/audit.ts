import { builtInName } from "../core/bytes.js";
import { quote } from "../core/describe.js";
import { fail, mismatch } from "../core/errors.js";
import { reportLoss } from "../core/losses.js";
import { type Fields, hasOwn, isDate, isMap, isObject, isSet } from "../core/properties.js";
import type { Member } from "../core/shape.js";
import type { Class } from "../core/type.js";
import type { Writer } from "../core/writer.js";
import { accessorOf, type Contract, lineageOf, nativeName } from "./contract.js";

/** Reports what one object will lose, or refuses it. */
export type Audit = (writer: Writer, value: Fields) => void;

const EXOTIC_NAMES =
  /^((Weak)?(Map|Set)|WeakRef|\w*Array(Buffer)?|Date|RegExp|Error|Promise|DataView|Number|String|Boolean|BigInt|Symbol|Function|.*(Generator|Iterator)|Blob|File)$/;

/** Refuses an object whose content lies in the engine, where no field shows it. */
export function failOnExotic(name: string): never {
  fail(
    "unsupported",
    `The content of a ${name} is not in its fields; describe it with t.collection, t.convert or a serializer`,
  );
}

/** Refuses a class of any realm that is, or derives from, a built-in one with content of its own. */
export function refuseExotic(type: Class): void {
  const exotic = lineageOf(type)
    .map(nativeName)
    .find((name) => name && EXOTIC_NAMES.test(name));
  if (exotic) failOnExotic(exotic);
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The getters, and `toJSON`, that give nothing or something else on a copy of the fields: they read private state. */
export function hiddenStateOf(value: Fields): string[] {
  const fields = Object.fromEntries(Object.entries(value));
  const copy = Object.create(Object.getPrototypeOf(value), Object.getOwnPropertyDescriptors(fields));
  const isHidden = (name: string): boolean => {
    const read = (object: Fields): unknown =>
      attempt(() => (name === "toJSON" ? JSON.stringify(object) : object[name]));
    const [ofCopy, ofValue] = [read(copy), read(value)];
    // A `toJSON` that adds the time differs on every call.
    if (name === "toJSON") return ofValue !== ofCopy && ofValue === read(value);
    if (ofCopy === undefined) return ofValue !== undefined;
    // State in a WeakMap may fall back to a default. A getter that reads the clock differs between two calls too.
    return !isObject(ofValue) && !Object.is(ofCopy, ofValue) && ofCopy === read(copy) && ofValue === read(value);
  };
  return lineageOf(value.constructor)
    .flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)))
    .filter(([name, { get }]) => (get || name === "toJSON") && name !== "__proto__" && !hasOwn(value, name))
    .map(([name]) => name)
    .filter(isHidden);
}

/** Reports one name of {@link hiddenStateOf}. */
export function reportHiddenState(writer: Writer, value: Fields, name: string): void {
  const isMethod = name === "toJSON";
  const cure = isMethod ? "add toWire() and static fromWire()" : "mark it with @dataMember, or with @ignoreDataMember";
  reportLoss(
    writer,
    value,
    `The private state behind ${value.constructor.name}.${name} is not stored; ${cure}`,
    isMethod ? undefined : name,
  );
}

/** Whether one name could be the other with a slip in its case, or in one place. */
function isSlipFor(a: string, b: string): boolean {
  [a, b] = [a.toLowerCase(), b.toLowerCase()];
  const [shorter, longer] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  let same = 0;
  while (same < shorter && a[same] === b[same]) same++;
  for (let end = 1; same < shorter && a[a.length - end] === b[b.length - end]; end++) same++;
  const isSwap = same === longer - 2 && a.split("").sort().join() === b.split("").sort().join();
  return same === longer || isSwap || (longer > 3 && same === longer - 1 && !/^_|\d$/.test(b));
}

/** What has to be checked on each object of a class, learnt from the first. */
export function auditsOf(
  type: Class,
  contract: Contract,
  first: Fields,
  members: readonly Member[],
  sample: () => Fields | undefined,
): Audit[] {
  const audits: Audit[] = [];
  const listed = members.map(({ field }) => field);
  const hasOwnWay = !!(contract.create || first.onSerializing || first.onSerialized);
  if (contract.abstract)
    audits.push((_, value) => mismatch(`a named subclass of the abstract ${type.name}`, value, "unknown-type"));
  if (!(first instanceof type)) return audits;

  const isCollection = Array.isArray(first) || isMap(first) || isSet(first);
  if (isCollection && !hasOwnWay && listed.every((field) => !accessorOf(type, field)))
    audits.push((_, value) => (value.length || value.size) && failOnExotic(builtInName(value)));
  else if (isDate(first) && !hasOwnWay && listed.every((field) => !accessorOf(type, field))) failOnExotic("Date");

  if (contract.include === "all" && !hasOwnWay) {
    for (const name of hiddenStateOf(first).filter((name) => !listed.includes(name) && !contract.ignored.has(name))) {
      const isAsNew = (value: Fields): boolean => name !== "toJSON" && Object.is(value[name], sample()?.[name]);
      audits.push((writer, value) => isAsNew(value) || reportHiddenState(writer, value, name));
    }
  }

  const others = Object.keys(first).filter(
    (field) => !contract.members.some((it) => it.field === field) && !contract.ignored.has(field),
  );
  for (const name of contract.byText.filter((name) => !(name in first))) {
    const meant = others.find((field) => isSlipFor(name, field));
    const reason = `The contract of ${type.name} names ${quote(name)}, which it does not have; is ${quote(meant ?? "")} meant?`;
    if (meant) audits.push((writer, value) => name in value || reportLoss(writer, value, reason, meant));
  }
  return audits;
}
