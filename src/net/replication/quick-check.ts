import { literal, mayGenerate, property, Source } from "../../compile/generators/source.js";
import { isPlainlyWritten } from "../../compile/plans.js";
import type { SerializationContext } from "../../core/context.js";
import { TYPE_KEY } from "../../core/envelope.js";
import { inAgreedOrder, isNumeric, isPrimitive, type Member, type ObjectPlan, unwrapped } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { ALL, type QuickCheck } from "./node.js";

/** The bit of a member in a mask. All from the 30th on share one. */
export function bitOf(index: number): number {
  return 1 << (index < 29 ? index : 29);
}

/** The members that are replicated, in their order on the wire. One with only a getter matters to a create function. */
export function replicatedMembers(plan: ObjectPlan): Member[] {
  return inAgreedOrder(plan, ({ isWritten, isRead }) => isWritten && (isRead || !plan.isConstructed));
}

/** The components of a vector or a rotation, which are all that there is to it. */
function componentsIn(serializer: TypeSerializer): string[] | undefined {
  const { shape } = unwrapped(serializer);
  if (shape?.kind === "convert") return shape.name === "rotation" ? ["x", "y", "z", "w"] : undefined;
  const members = shape?.kind === "object" && shape.plan.isMath ? shape.plan.members : undefined;
  return members?.every((member) => isPrimitive(member.serializer)) ? members.map(({ field }) => field) : undefined;
}

/**
 * Generates the comparison of an object with what it held the last time. Most of a state has not changed, and access by
 * fixed names finds that out many times as fast. It may flag a member that is the same, and never misses one that is not.
 */
class QuickCheckGenerator extends Source {
  generate(): QuickCheck | undefined {
    const { plan } = this;
    let [numbers, others] = [0, 1];
    // Zero and -0 differ. NaN is never the same, and so stands for "not a number".
    const compareNumber = (item: string, bit: number): string => {
      const seen = `numbers[${numbers++}]`;
      return `if (${item} !== ${seen} || (${item} === 0 && 1 / ${item} !== 1 / ${seen})) {
        ${seen} = typeof ${item} === "number" ? ${item} : NaN; changed |= ${bit}; }`;
    };
    const compareOther = (item: string, bit: number): string => {
      const seen = `others[${others++}]`;
      return `if (typeof ${item} === "object" && ${item} !== null) { ${seen} = node; changed |= ${bit}; }
        else if (${item} !== ${seen} || (${item} === 0 && 1 / ${item} !== 1 / ${seen})) { ${seen} = ${item}; changed |= ${bit}; }`;
    };
    const comparisons = replicatedMembers(plan).map(({ field, serializer }, i) => {
      const [item, bit] = [`item${i}`, bitOf(i)];
      const first = numbers;
      const parts = componentsIn(serializer)?.map(
        (name, k) => `var ${item}_${k} = ${property(item, name)}; ${compareNumber(`${item}_${k}`, bit)}`,
      );
      const compare = parts
        ? `if (typeof ${item} === "object" && ${item} !== null) { ${parts.join("")} } else { numbers[${first}] = NaN; changed |= ${bit}; }`
        : (isNumeric(serializer) ? compareNumber : compareOther)(item, bit);
      return `var ${item} = ${property("value", field)}; ${compare}`;
    });
    const tag =
      plan.tag && plan.tag.key.text !== TYPE_KEY.text
        ? `var tag = ${property("value", plan.tag.key.text)}; ${compareOther("tag", ALL)}`
        : "";
    const otherKeys = plan.members.map(({ field }, i) => ` || keys[${i}] !== ${literal(field)}`).join("");
    const hasOtherKeys = plan.lateFields
      ? ` || (checksKeys && ((keys = Object.keys(value)).length !== ${plan.members.length}${otherKeys}))`
      : "";
    return this.compile(
      "find the changes of",
      "value, node, checksKeys",
      `var numbers = node.numbers, others = node.others, changed = 0, keys;
      if (others.length === 0) {
        numbers = node.numbers = [${Array(numbers).fill("NaN")}];
        others = node.others = [${Array(others).fill("node")}];
      }
      ${comparisons.join("")} ${tag}
      var isOdd = value.constructor !== Type${hasOtherKeys};
      if (isOdd || others[0] !== false) { others[0] = isOdd; return ${ALL}; }
      return changed;`,
    );
  }
}

/** The quick check of a plan's objects, where code can be generated. A vector is checked as part of its owner. */
export function quickCheckOf(plan: ObjectPlan, context: SerializationContext): QuickCheck | undefined {
  return mayGenerate(context) && !plan.isMath && isPlainlyWritten(plan)
    ? new QuickCheckGenerator(plan, context, {}).generate()
    : undefined;
}
