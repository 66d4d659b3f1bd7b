import type { SerializationContext } from "../../core/context.js";
import { at } from "../../core/errors.js";
import { Key } from "../../core/key.js";
import type { Member, ObjectPlan, Variants } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import {
  keyBytes,
  MAX_SCALAR_SIZE,
  MAX_SHORT_STRING_SIZE,
  putContainerHeader,
  putInteger,
  putShortString,
} from "../../msgpack/encode.js";
import { FALSE, FIXARRAY, FIXMAP, FLOAT32, FLOAT64, NIL, TRUE } from "../../msgpack/tags.js";
import { MsgPackWriter } from "../../msgpack/writer.js";
import type { Write } from "../accelerator.js";
import { headerBytes, tagBytes, vectorLayout, type VectorLayout } from "../msgpack-layout.js";
import type { Slot } from "../slot.js";
import { branch, type Guess, literal, MOST_NAMES_IN_LINE, property } from "./source.js";
import { WriteGenerator } from "./write.js";

/** Generates a MessagePack writer. */
export class MsgPackWriteGenerator extends WriteGenerator {
  constructor(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext) {
    super(plan, context, { fallback: slow, Writer: MsgPackWriter, at, putInteger, putShortString, putContainerHeader });
  }

  generate(variants: Variants | undefined): Write | undefined {
    return this.generateFor("write MessagePack of", variants, this.plan.isCompact);
  }

  protected guess(slot: Slot, item: string): (Guess | false)[] {
    const { takesNull, takesBoolean, takesString, names, min, max, float } = slot;
    const vector =
      this.context.options.dialect !== "gamedevware" &&
      vectorLayout(slot.inner, this.context.options.layout === "compact");
    const isNumber = `typeof ${item} === "number"`;
    this.room += takesString ? MAX_SHORT_STRING_SIZE : MAX_SCALAR_SIZE;
    const guesses: (Guess | false)[] = [
      !!vector && this.guessVector(vector, item),
      min < max && [
        `${isNumber} && (${item} & 127) === ${item} && (${item} || 1 / ${item} > 0)`,
        `bytes[pos++] = ${item};`,
      ],
      min < max && [
        `Number.isInteger(${item}) && ${item} && ${item} >= ${min} && ${item} <= ${max}`,
        `pos = putInteger(view, pos, ${item});`,
      ],
      float === "float32" && [`${isNumber} && ${item} < 3e38 && ${item} > -3e38`, this.putFloat([], item, 4)],
      float === "exact" && [`${isNumber} && Math.fround(${item}) === ${item}`, this.putFloat([], item, 4)],
      !!float && float !== "float32" && [`${isNumber} && ${item} === ${item}`, this.putFloat([], item, 8)],
      takesString && [`typeof ${item} === "string" && (end = putShortString(bytes, view, pos, ${item}))`, "pos = end;"],
      takesString && [
        `typeof ${item} === "string"`,
        `step = ${item.slice(4)}; writer.pos = pos; writer.writeAnyString(${item}); ${this.resume()}`,
      ],
      takesBoolean && [`typeof ${item} === "boolean"`, `bytes[pos++] = ${item} ? ${TRUE} : ${FALSE};`],
      takesNull && [`${item} === null`, `bytes[pos++] = ${NIL};`],
    ];
    return guesses.concat(
      names
        .slice(0, MOST_NAMES_IN_LINE)
        .map((name) => [`${item} === ${literal(name)}`, this.put(keyBytes(new Key(name)))] as const),
    );
  }

  protected writeMembers(members: readonly Member[]): string {
    const { plan } = this;
    const tag = tagBytes(plan, this.context, plan.isCompact);
    if (plan.isCompact) {
      const slots = plan.slots.map((member) =>
        member?.isWritten ? this.value(member, members.indexOf(member), false) : this.put([NIL]),
      );
      const array = this.put(tag.concat(headerBytes(FIXARRAY, slots.length))) + slots.join("");
      return this.resume() + (tag.length ? `writer.depth++; ${array} writer.depth--;` : array);
    }
    const count = members.length + (tag.length ? 1 : 0);
    const absent = members.map(({ optional }, i) => (optional ? ` - (item${i} === undefined ? 1 : 0)` : "")).join("");
    // The first key goes with the header, where both are constant.
    let pending = absent ? [] : headerBytes(FIXMAP, count).concat(tag);
    const header = absent && `pos = putContainerHeader(view, pos, ${FIXMAP}, ${count}${absent}); ${this.put(tag)}`;
    const entries = members.map((member, i) => {
      const entry = this.put(pending.concat(keyBytes(member.key))) + this.value(member, i, false);
      pending = [];
      return member.optional ? `if (item${i} !== undefined) { ${entry} }` : entry;
    });
    return this.resume() + header + this.put(pending) + entries.join("");
  }

  private putFloat(prefix: number[], value: string, size: number): string {
    return `${this.put(prefix.concat(size === 4 ? FLOAT32 : FLOAT64), prefix.length + 1 + size)}
      view.setFloat${8 * size}(pos - ${size}, ${value});`;
  }

  private guessVector({ plan, components, isExact }: VectorLayout, item: string): Guess {
    const tests = components.map(({ field }, i) => {
      const part = `${item}_${i}`;
      const fits = isExact ? `${part} === ${part}` : `${part} < 3e38 && ${part} > -3e38`;
      return ` && typeof (${part} = ${property(item, field)}) === "number" && ${fits}`;
    });
    const code = components.map(({ prefix }, i) => {
      const part = `${item}_${i}`;
      const wide: Guess | false = isExact && [`Math.fround(${part}) !== ${part}`, this.putFloat(prefix, part, 8)];
      return `var ${part}; ${branch([wide], this.putFloat(prefix, part, 4))}`;
    });
    return [
      `${item} != null && ${item}.constructor === ${this.bind("Vector", plan.class)}${tests.join("")}`,
      code.join(""),
    ];
  }
}
