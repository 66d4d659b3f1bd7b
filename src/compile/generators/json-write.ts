import type { SerializationContext } from "../../core/context.js";
import { at } from "../../core/errors.js";
import type { Member, ObjectPlan, Variants } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { utf8Bytes } from "../../core/utf8.js";
import { CLOSE_BRACE, COMMA } from "../../json/characters.js";
import { MAX_NUMBER_SIZE, MAX_SIMPLE_STRING_SIZE, putFloat32, putNumber, putSimpleString } from "../../json/encode.js";
import { AFTER_KEY, AFTER_VALUE, JsonWriter, quoteString } from "../../json/writer.js";
import type { Write } from "../accelerator.js";
import { leadingTag } from "../plans.js";
import type { Slot } from "../slot.js";
import type { Guess } from "./source.js";
import { WriteGenerator } from "./write.js";

/** Generates a writer of JSON text, for output on one line. */
export class JsonWriteGenerator extends WriteGenerator {
  protected override isAlwaysCompiled = false;
  constructor(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext) {
    super(plan, context, { fallback: slow, Writer: JsonWriter, at, putNumber, putFloat32, putSimpleString });
  }

  generate(variants: Variants | undefined): Write | undefined {
    return this.generateFor("write JSON text of", variants, false);
  }

  protected guess({ takesNull, takesBoolean, takesString, min, max, float }: Slot, item: string): (Guess | false)[] {
    this.room += takesString ? MAX_SIMPLE_STRING_SIZE : MAX_NUMBER_SIZE;
    const word = (value: boolean | null): Guess => [`${item} === ${value}`, this.text(String(value))];
    const number = `pos = putNumber(bytes, pos, ${item});`;
    return [
      takesString && [`typeof ${item} === "string" && (end = putSimpleString(bytes, pos, ${item}))`, "pos = end;"],
      float === "float32"
        ? [
            `typeof ${item} === "number" && Math.abs(${item}) < 1e15`,
            `pos = putFloat32(bytes, pos, Math.fround(${item}));`,
          ]
        : float
          ? [`Number.isFinite(${item})`, number]
          : min < max && [
              `Number.isInteger(${item}) && ${item} >= ${min} && ${item} <= ${max}`,
              `pos = putNumber(bytes, pos, ${item} + 0);`,
            ],
      takesBoolean && word(true),
      takesBoolean && word(false),
      takesNull && word(null),
    ];
  }

  protected writeMembers(members: readonly Member[]): string {
    const tag = leadingTag(this.plan, false);
    // Until a member has been written for certain, whether a comma is due is known only at run time.
    let hasMember = !!tag;
    const entries = members.map((member, i) => {
      const comma = hasMember ? "" : `if (hasMember) bytes[pos++] = ${COMMA}; hasMember = true;`;
      const key = this.text(`${hasMember ? "," : ""}${quoteString(member.key.text)}:`);
      const entry = comma + key + this.value(member, i, true, `writer.state = ${AFTER_KEY};`);
      hasMember ||= !member.optional;
      return member.optional ? `if (item${i} !== undefined) { ${entry} }` : entry;
    });
    const opening = this.text(tag ? `{${quoteString(tag.key.text)}:${JSON.stringify(tag.value)}` : "{");
    return `var hasMember = false; writer.beginValue(0); ${this.resume()} ${opening} ${entries.join("")}
      bytes[pos++] = ${CLOSE_BRACE}; writer.state = ${AFTER_VALUE};`;
  }

  private text(text: string): string {
    return this.put(Array.from(utf8Bytes(text)));
  }
}
