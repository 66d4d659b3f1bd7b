import type { Key } from "../../core/key.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { utf8Bytes } from "../../core/utf8.js";
import { CLOSE_BRACE, COMMA, OPEN_BRACE } from "../../json/characters.js";
import { MAX_NUMBER_SIZE, MAX_SIMPLE_STRING_SIZE, putFloat32, putNumber, putSimpleString } from "../../json/encode.js";
import { AFTER_KEY, AFTER_VALUE, JsonWriter, quoteString } from "../../json/writer.js";
import { leadingTag, type Write } from "../accelerator.js";
import type { Guess } from "./source.js";
import { WriteGenerator } from "./write.js";

/** A key as JSON has it, with its colon. */
export function keyText({ text }: Key): string {
  return `${quoteString(text)}:`;
}

/** The start of an object, up to its first member: the brace, and the tag if there is one. */
export function openingText(plan: ObjectPlan): string {
  const tag = leadingTag(plan, false);
  return tag ? `{${keyText(tag.key)}${quoteString(String(tag.value))}` : "{";
}

/** Generates a JSON writer, for output on one line. */
export class JsonWriteGenerator extends WriteGenerator {
  protected readonly writerClass: unknown = JsonWriter;

  override generate(): Write | undefined {
    return (this.context.options.formatting ?? "none") === "none" ? super.generate() : undefined;
  }

  protected guessLeaf({ shape }: TypeSerializer, x: string): Guess[] {
    this.size += shape?.kind === "string" ? MAX_SIMPLE_STRING_SIZE : MAX_NUMBER_SIZE;
    const number = `p=${this.bind(putNumber)}(b,p,${x});`;
    switch (shape?.kind) {
      case "boolean":
        return [true, false].map((value) => ({ test: `${x}===${value}`, code: this.text(String(value)) }));
      case "string":
        return [{ test: `typeof ${x}==="string"&&(q=${this.bind(putSimpleString)}(b,p,${x}))`, code: "p=q;" }];
      case "integer":
        return [
          { test: `Number.isInteger(${x})&&${x}>=${shape.min}&&${x}<=${shape.max}&&!Object.is(${x},-0)`, code: number },
        ];
      case "number":
      case "float":
      case "float64":
        return [{ test: `Number.isFinite(${x})`, code: number }];
      case "float32":
        return [
          {
            test: `typeof ${x}==="number"&&Math.abs(${x})<1e15`,
            code: `p=${this.bind(putFloat32)}(b,p,Math.fround(${x}));`,
          },
        ];
    }
    return [];
  }

  protected writeNull(): string {
    return this.text("null");
  }

  protected override callOut(serializer: TypeSerializer, x: string): string {
    return `w.state=${AFTER_KEY};${super.callOut(serializer, x)}`;
  }

  protected writeMembers(plan: ObjectPlan, members: readonly Member[]): string {
    const opening = openingText(plan);
    // Until a member has been written for certain, whether a comma is due is known only at run time.
    let hasMember = opening.length > 1;
    const entries = members.map((member, i) => {
      const comma = hasMember || !i ? "" : `if(y)b[p++]=${COMMA};`;
      const entry = `m=${i};${comma}y=1;${this.text((hasMember ? "," : "") + keyText(member.key))}${this.value(member.serializer, `x${i}`)}`;
      hasMember ||= !member.optional;
      return member.optional ? `if(x${i}!==undefined){${entry}}` : entry;
    });
    const open = opening.length > 1 ? this.text(opening) : `b[p++]=${OPEN_BRACE};`;
    return `w.beginValue(0);${this.resume()}${open}${entries.join("")}b[p++]=${CLOSE_BRACE};w.state=${AFTER_VALUE};`;
  }

  protected writeElement(value: string): string {
    return `${this.resume()}if(i)b[p++]=${COMMA};${value}w.state=${AFTER_VALUE};`;
  }

  private text(text: string): string {
    return this.put(Array.from(utf8Bytes(text)));
  }
}
