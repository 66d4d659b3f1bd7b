import { setMember } from "../../contracts/members.js";
import { mayBeAbsent } from "../../contracts/read-members.js";
import type { SerializationContext } from "../../core/context.js";
import { MAX_EXACT } from "../../core/numbers.js";
import { isPrimitive, type Member, type ObjectPlan } from "../../core/shape.js";
import { type Convert, type HostSlot, isWellFormed } from "../host-json/converter.js";
import { fromData } from "../host-json/reading.js";
import { toData } from "../host-json/writing.js";
import { leadingTag } from "../plans.js";
import type { Slot } from "../slot.js";
import { branch, literal, MOST_NAMES_IN_LINE, property, Source } from "./source.js";

/** A test that the variable holds a primitive that is the same in the slot as in plain data. */
function isUnchanged(
  { takesString, takesBoolean, takesNull, names, min, max, float }: Slot,
  item: string,
  isWriting: boolean,
): string {
  const isSigned = `(${item} !== 0 || 1 / ${item} > 0)`;
  const number = float
    ? float !== "float32" && `${item} < ${MAX_EXACT} && ${item} > ${-MAX_EXACT}${isWriting ? ` && ${isSigned}` : ""}`
    : min < max && `(${item} | 0) === ${item} && ${item} >= ${min} && ${item} <= ${max} && ${isSigned}`;
  const tests = [
    number && `typeof ${item} === "number" && ${number}`,
    takesString && `typeof ${item} === "string"${isWriting ? ` && isWellFormed.call(${item})` : ""}`,
    takesBoolean && `typeof ${item} === "boolean"`,
    takesNull && `${item} === null`,
  ].concat(names.slice(0, MOST_NAMES_IN_LINE).map((name) => `${item} === ${literal(name)}`));
  return tests.filter(Boolean).join(" || ") || "false";
}

/** Generates the converters between the objects of a plan and the plain data of the host's JSON. */
export class HostJsonGenerator<Host> extends Source {
  constructor(
    plan: ObjectPlan,
    context: SerializationContext,
    private readonly slots: readonly HostSlot<Host>[],
    maxDepth: number,
    /** Takes all that the generated code does not expect. */
    otherwise: Convert<Host>,
  ) {
    super(plan, context, { otherwise, maxDepth, toData, fromData, setMember, isWellFormed });
  }

  toData(members: readonly Member[]): Convert<Host> | undefined {
    const tag = leadingTag(this.plan, false);
    const entries = members.map(({ key, optional }, i) => {
      const [slot, item] = [this.slots[i], `item${i}`];
      const name = this.bind("slot", slot);
      const direct = isPrimitive(slot.inner)
        ? ""
        : `typeof ${item} === "object" && ${item} !== null ? ${name}.convert(${item}, host, depth) || host.piece(${name}.serializer, ${item}, depth) : `;
      const isKept = isUnchanged(slot, item, true) + (optional ? ` || ${item} === undefined` : "");
      return `${literal(key.text)}: ${isKept} ? ${item} : ${isContainer(slot) ? direct : ""}toData(${name}, ${item}, host, depth)`;
    });
    return this.compile(
      "write JSON of",
      "value, host, depth",
      `if (value.constructor !== Type || depth > maxDepth) return otherwise(value, host, depth);
      var step; ${this.getMembers(members, false, "return;")}
      depth++; return { ${tag ? `${literal(tag.key.text)}: ${literal(tag.value)},` : ""} ${entries.join(",")} };`,
    );
  }

  fromData(): Convert<Host> | undefined {
    const { members } = this.plan;
    const tag = leadingTag(this.plan, false);
    const bail = "return otherwise(data, host, depth);";
    const keyTests = members.map((member, i) => {
      const isNext = `count < keys.length && keys[count] === ${literal(member.key.text)}`;
      return mayBeAbsent(member)
        ? `var has${i} = ${isNext}; if (has${i}) count++;`
        : `if (${isNext}) count++; else ${bail}`;
    });
    const reads = members.map((member, i) => {
      const slot = this.slots[i];
      const [name, item, field] = [this.bind("slot", slot), `item${i}`, property("target", member.field)];
      const general = `fromData(${name}, ${item}, host, depth + 1, data, ${literal(member.key.text)})`;
      const read = branch(
        [
          [isUnchanged(slot, item, false), `${field} = ${item};`],
          slot.float === "float32" && [
            `typeof ${item} === "number" && ${item} < 1e15 && ${item} > -1e15`,
            `${field} = Math.fround(${item});`,
          ],
          isContainer(slot) && [
            `${item} !== null && (made = ${name}.convert(${item}, host, depth + 1))`,
            `${field} = made;`,
          ],
        ],
        member.optional ? `setMember(target, ${this.bind("member", member)}, ${general});` : `${field} = ${general};`,
      );
      return `${mayBeAbsent(member) ? `if (has${i})` : ""} { var ${item} = ${property("data", member.key.text)}; ${read} }`;
    });
    const lacksTag = tag
      ? ` || keys[count++] !== ${literal(tag.key.text)} || ${property("data", tag.key.text)} !== ${literal(tag.value)}`
      : "";
    return this.compile(
      "read JSON of",
      "data, host, depth",
      `if (typeof data !== "object" || depth > maxDepth) return;
      var keys = Object.keys(data), count = 0, target, made;
      if (!keys.length${lacksTag}) ${bail}
      ${keyTests.join("")} if (count !== keys.length) ${bail}
      ${this.create("", "return plan.readNew(host.at(data, undefined, depth), target);")}
      ${reads.join("")} return target;`,
    );
  }
}

/** Whether all that the slot's converter gives is an object, and it does nothing before it gives up. */
function isContainer({ inner }: Slot): boolean {
  return /^(object|array|record|map)$/.test(inner.shape?.kind ?? "");
}
