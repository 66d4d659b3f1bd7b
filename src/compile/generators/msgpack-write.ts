import { VALUE_KEY } from "../../core/envelope.js";
import { Key } from "../../core/key.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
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
import { leadingTag } from "../accelerator.js";
import { float32Vector, type Float32Vector, headerBytes } from "../vector-layout.js";
import { type Guess, property } from "./source.js";
import { WriteGenerator } from "./write.js";

/** A tag's key and value. In the compact layout also the rest of its envelope, up to the array. */
export function tagBytes(plan: ObjectPlan, isCompact: boolean): number[] {
  const tag = leadingTag(plan, isCompact);
  const bytes = tag ? keyBytes(tag.key).concat(keyBytes(new Key(String(tag.value)))) : [];
  return tag && isCompact ? [FIXMAP | 2].concat(bytes, keyBytes(VALUE_KEY)) : bytes;
}

/** A test that the number `x` is written as the float32 nearest to it. */
function fitsFloat32(x: string, isExact: boolean): string {
  return `typeof ${x}==="number"&&${isExact ? `Math.fround(${x})===${x}` : `Math.abs(${x})<3e38`}`;
}

/** Generates a MessagePack writer. */
export class MsgPackWriteGenerator extends WriteGenerator {
  protected readonly writerClass: unknown = MsgPackWriter;

  protected guessLeaf(serializer: TypeSerializer, x: string): Guess[] {
    const { shape } = serializer;
    const vector = float32Vector(serializer, this.context.options.layout === "compact");
    if (vector) return [this.guessVector(vector, x)];
    this.size += shape?.kind === "string" ? MAX_SHORT_STRING_SIZE : MAX_SCALAR_SIZE;
    const integer = `p=${this.bind(putInteger)}(v,p,${x});`;
    const fixint = { test: `typeof ${x}==="number"&&(${x}&127)===${x}`, code: `b[p++]=${x};` };
    const float32 = {
      test: fitsFloat32(x, shape?.kind !== "float32"),
      code: `b[p]=${FLOAT32};v.setFloat32(p+1,${x});p+=5;`,
    };
    const float64 = {
      test: `typeof ${x}==="number"&&${x}===${x}`,
      code: `b[p]=${FLOAT64};v.setFloat64(p+1,${x});p+=9;`,
    };
    switch (shape?.kind) {
      case "boolean":
        return [{ test: `typeof ${x}==="boolean"`, code: `b[p++]=${x}?${TRUE}:${FALSE};` }];
      case "string":
        return [{ test: `typeof ${x}==="string"&&(q=${this.bind(putShortString)}(b,p,${x}))`, code: "p=q;" }];
      case "enum":
        return shape.takesAnyInteger && shape.as !== "name" ? [fixint] : [];
      case "integer":
        return [fixint, { test: `Number.isInteger(${x})&&${x}>=${shape.min}&&${x}<=${shape.max}`, code: integer }];
      case "number":
        return [{ test: `Number.isSafeInteger(${x})&&!Object.is(${x},-0)`, code: integer }, float32, float64];
      case "float":
        return [float32, float64];
      case "float32":
        return [float32];
      case "float64":
        return [float64];
    }
    return [];
  }

  protected writeNull(): string {
    return this.put([NIL]);
  }

  protected override cannotBeAbsent(plan: ObjectPlan, member: Member): string {
    return plan.isCompact ? String(member.nullable) : super.cannotBeAbsent(plan, member);
  }

  protected writeMembers(plan: ObjectPlan, members: readonly Member[]): string {
    const tag = tagBytes(plan, plan.isCompact);
    if (plan.isCompact) {
      const slots = plan.slots.map((member) => {
        const i = members.indexOf(member as Member);
        return member && i >= 0 ? `m=${i};${this.value(member.serializer, `x${i}`)}` : this.writeNull();
      });
      const array = this.put(tag.concat(headerBytes(FIXARRAY, slots.length))) + slots.join("");
      return this.resume() + (tag.length ? `w.depth++;${array}w.depth--;` : array);
    }
    const count = members.length + (tag.length ? 1 : 0);
    const absent = members.map(({ optional }, i) => (optional ? `-(x${i}===undefined?1:0)` : "")).join("");
    const header = absent
      ? `p=${this.bind(putContainerHeader)}(v,p,${FIXMAP},${count}${absent});${this.put(tag)}`
      : this.put(headerBytes(FIXMAP, count).concat(tag));
    const entries = members.map((member, i) => {
      const entry = `m=${i};${this.put(keyBytes(member.key))}${this.value(member.serializer, `x${i}`)}`;
      return member.optional ? `if(x${i}!==undefined){${entry}}` : entry;
    });
    return this.resume() + header + entries.join("");
  }

  protected writeElement(value: string): string {
    return this.resume() + value;
  }

  private guessVector({ plan, components }: Float32Vector, x: string): Guess {
    const tests = components.map(({ field, isExact }) => fitsFloat32(property(x, field), isExact));
    const code = components.map(
      ({ field, prefix }) => `${this.put(prefix, prefix.length + 4)}v.setFloat32(p-4,${property(x, field)});`,
    );
    this.size += 4 * components.length;
    return {
      test: `${x}!=null&&${x}.constructor===${this.bind(plan.class)}&&${tests.join("&&")}`,
      code: code.join(""),
    };
  }
}
