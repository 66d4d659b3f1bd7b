import type { SerializationContext } from "../../core/context.js";
import { TYPE_KEY } from "../../core/envelope.js";
import { Key } from "../../core/key.js";
import { WORD_RANGE } from "../../core/numbers.js";
import { isPrimitive, type Member, type ObjectPlan, type Variants } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { decodeUtf8 } from "../../core/utf8.js";
import { keyBytes, toWords } from "../../msgpack/encode.js";
import { MsgPackReader } from "../../msgpack/reader.js";
import { decodeShortString } from "../../msgpack/string-cache.js";
import {
  ARRAY16,
  FIXARRAY,
  FIXEXT1,
  FIXMAP,
  FIXSTR,
  FLOAT32,
  FLOAT64,
  INT8,
  MAP16,
  NEGATIVE_FIXINT,
  NIL,
  STR8,
  TRUE,
  UINT64,
  UINT8,
} from "../../msgpack/tags.js";
import type { Read } from "../accelerator.js";
import { tagBytes, vectorLayout, type VectorLayout } from "../msgpack-layout.js";
import { LEVELS_NEEDED, taggedVariants } from "../plans.js";
import { Slot } from "../slot.js";
import { piecesOf } from "./constant-bytes.js";
import { callOut, ReadGenerator } from "./read.js";
import { branch, type Guess, literal, MOST_NAMES_IN_LINE, property, Source } from "./source.js";

/** A test that constant bytes stand at `pos + offset`, with more input after them. */
function matchBytes(bytes: readonly number[], offset = 0): string {
  const tests = piecesOf(bytes, true).map(
    ([start, kind, value]) => ` && view.get${kind}(pos + ${offset + start}) === ${value}`,
  );
  return `pos + ${offset + bytes.length} < end${tests.join("")}`;
}

/** Generates a MessagePack reader for one layout. */
export class MsgPackReadGenerator extends ReadGenerator {
  constructor(
    slow: TypeSerializer,
    plan: ObjectPlan,
    context: SerializationContext,
    private readonly inPlace: boolean,
    private readonly isCompact: boolean,
    /** Reads an object that does not begin as this layout does. */
    otherwise: Read,
  ) {
    super(plan, context, {
      fallback: slow,
      otherwise,
      Reader: MsgPackReader,
      decodeShortString,
      decodeUtf8,
    });
  }

  generate(): Read | undefined {
    const { plan, inPlace, isCompact } = this;
    const tag = tagBytes(plan, this.context, isCompact);
    const bail = `return fallback.deserialize${inPlace ? "Into(reader, target)" : "(reader)"};`;
    const cannotFill = inPlace ? " || target == null || target.constructor !== Type || !plan.canFill(target)" : "";
    const [before, after] = isCompact ? [tag, []] : [[], tag];
    const [fixTag, wideTag] = isCompact ? [FIXARRAY, ARRAY16] : [FIXMAP, MAP16];
    const header = branch(
      [
        [`(tag & 240) === ${fixTag}`, "count = tag & 15; pos++;"],
        [`tag === ${wideTag} && pos + 2 < end`, "count = view.getUint16(pos + 1); pos += 3;"],
      ],
      "return otherwise(reader, target);",
    );
    return this.compile(
      `read MessagePack ${inPlace ? "into" : "of"}`,
      "reader, target",
      `if (reader.constructor !== Reader || reader.depth + ${LEVELS_NEEDED} > reader.maxDepth${cannotFill}) ${bail}
      var bytes = reader.bytes, view = reader.view, end = reader.end, pos = reader.pos, count, step = 0, tag, next;
      if (!(${matchBytes(before)})) return otherwise(reader, target);
      tag = bytes[pos += ${before.length}]; ${header}
      if (count * ${isCompact ? 1 : 2} > end - pos) ${bail}
      ${after.length ? `if (!(count && ${matchBytes(after)})) return otherwise(reader, target); pos += ${after.length};` : ""}
      ${inPlace ? "" : this.create("reader.start = reader.pos;", "return plan.readNew(reader, target);")}
      reader.depth++; ${isCompact ? this.array(before.length > 0) : this.map(after.length ? 1 : 0)}`,
    );
  }

  private map(tagEntries: number): string {
    const { members } = this.plan;
    const reads = members.map((member, i) => {
      const key = keyBytes(member.key);
      // A value that may be `undefined` is left to the serializer, key and all.
      const read = this.member(member, `if (tag === ${FIXEXT1}) { pos -= ${key.length}; break fast; }`);
      const guess: Guess = [`entries < count && ${matchBytes(key)}`, `pos += ${key.length}; ${read} entries++;`];
      return this.inTurn(member, i, guess);
    });
    return `var entries = ${tagEntries};
      fast: { ${this.withPath(reads, members)}
        if (entries === count) { reader.pos = pos; reader.depth--; return target; } }
      reader.pos = pos; return plan.resumeMap(reader, target, ${this.inPlace}, count, entries, step);`;
  }

  private array(isInEnvelope: boolean): string {
    const { slots, tag } = this.plan;
    const reads = slots.map((member, i) => {
      const read =
        member?.isRead && member.isWritten
          ? this.member(member, `if (tag === ${FIXEXT1}${member.optional ? "" : ` || tag === ${NIL}`}) break fast;`)
          : `if (${member?.required ? "true" : `bytes[pos] !== ${NIL}`}) break fast; pos++;`;
      return `step = ${i}; if (pos >= end) break fast; ${read}`;
    });
    const leave = isInEnvelope ? "reader.depth--;" : "";
    // A member with the tag's name has a value in the envelope too, which counts if the array has none for it.
    const ofTag = isInEnvelope && slots.find((member) => member?.isRead && member.key.text === tag?.key.text);
    const readTag = ofTag
      ? `if (step <= ${ofTag.position}) { reader.pos = first + ${1 + keyBytes(ofTag.key).length}; ${this.readBySerializer(ofTag)}; }`
      : "";
    return `${isInEnvelope ? "var first = reader.pos; reader.depth++;" : ""}
      fast: if (count >= ${slots.length}) { ${this.withPath(reads, slots)}
        if (count === step) { reader.pos = pos; reader.depth--; ${leave} return target; } }
      ${readTag} reader.pos = pos; plan.resumeArray(reader, target, ${this.inPlace}, count, step${ofTag ? `, ${this.bind("member", ofTag)}` : ""}); ${leave} return target;`;
  }

  /** Reads a member's value, of which one byte is there. `beforeCallOut` runs if no guess holds. */
  private member(member: Member, beforeCallOut: string): string {
    const { serializer } = member;
    const field = property("target", member.field);
    if (member.keepInstance || (this.inPlace && !isPrimitive(serializer)))
      return `tag = bytes[pos]; ${beforeCallOut} ${this.fill(member)}`;
    const slot = new Slot(serializer, this.context, false);
    const container: Guess | false = (member.optional || slot.takesNull) &&
      /^(object|array|map|record|any)$/.test(slot.inner.shape?.kind ?? "") && [
        `(tag & 224) === ${FIXMAP}`,
        callOut(`${field} = ${this.bind("inner", slot.inner)}.deserialize(reader)`),
      ];
    return `tag = bytes[pos]; ${branch(this.guess(slot, field).concat([container]), beforeCallOut + callOut(this.readBySerializer(member)))}`;
  }

  /** Each guess stores its own result: a variable shared by all would box every float. */
  private guess(slot: Slot, field: string): (Guess | false)[] {
    const { takesNull, takesBoolean, takesString, names, min, max, float } = slot;
    const sized = (tag: number, size: number, kind: string): Guess => [
      `tag === ${tag} && pos + ${size} < end`,
      `${field} = view.get${kind}${8 * size}(pos + 1); pos += ${size + 1};`,
    ];
    const vector = vectorLayout(slot.inner, this.isCompact);
    const guesses: (Guess | false)[] = [
      !!vector && this.guessVector(vector, field),
      min < max && [`tag < ${FIXMAP}`, `${field} = tag; pos++;`],
      !!float && float !== "float32" && sized(FLOAT64, 8, "Float"),
      !!float && sized(FLOAT32, 4, "Float"),
      takesString && [
        `(tag & 224) === ${FIXSTR} && (next = pos + 1 + (tag & 31)) <= end`,
        `reader.start = pos; ${field} = decodeShortString(bytes, view, pos, next); pos = next;`,
      ],
      takesString && [
        `tag === ${STR8} && pos + 1 < end && (next = pos + 2 + bytes[pos + 1]) <= end`,
        `reader.start = pos; ${field} = decodeUtf8(bytes, pos + 2, next); pos = next;`,
      ],
      takesBoolean && [`(tag | 1) === ${TRUE}`, `${field} = tag === ${TRUE}; pos++;`],
      takesNull && [`tag === ${NIL}`, `${field} = null; pos++;`],
    ];
    // Only tags whose every value is in range; the serializer judges the others.
    [1, 2, 4].forEach((size, i) => guesses.push(max >= 256 ** size - 1 && sized(UINT8 + i, size, "Uint")));
    guesses.push(min < 0 && [`tag >= ${NEGATIVE_FIXINT}`, `${field} = tag - 256; pos++;`]);
    [1, 2, 4].forEach((size, i) => guesses.push(min <= -(256 ** size) / 2 && sized(INT8 + i, size, "Int")));
    // A time in milliseconds.
    if (max > WORD_RANGE)
      guesses.push([
        `tag === ${UINT64} && pos + 8 < end && (next = view.getUint32(pos + 1)) < ${2 ** 21}`,
        `${field} = next * ${WORD_RANGE} + view.getUint32(pos + 5); pos += 9;`,
      ]);
    if (max < WORD_RANGE - 1 && max > 0xffff)
      guesses.push([`tag === ${UINT8 + 2} && pos + 4 < end && bytes[pos + 1] < 128`, sized(0, 4, "Int")[1]]);
    for (const name of names.slice(0, MOST_NAMES_IN_LINE)) {
      const text = keyBytes(new Key(name));
      guesses.push([
        `tag === ${text[0]} && ${matchBytes(text)}`,
        `${field} = ${literal(name)}; pos += ${text.length};`,
      ]);
    }
    return guesses;
  }

  private guessVector({ plan, components, isExact }: VectorLayout, field: string): Guess {
    const type = this.bind("Vector", plan.class);
    // V8 shares what it learns about `vector.x` across a function, so one variable for two classes would box floats.
    const vector = `new${type}`;
    // Only a component that may have either width makes the place of the next one a variable.
    let offset = 0;
    const parts = components.map(({ prefix, field }, i) => {
      const start = prefix.length + 1;
      const shift = 32 - 8 * start;
      const narrow = toWords(prefix.concat(FLOAT32))[0] >> shift;
      const place = isExact ? "next" : `pos + ${offset}`;
      const word = `view.getInt32(${place}) >> ${shift}`;
      const read = (size: number): string => `view.getFloat${8 * size}(${place} + ${start})`;
      const store = property(vector, field);
      offset += start + (isExact ? 8 : 4);
      if (!isExact) return { test: ` && ${word} === ${narrow}`, fill: `${store} = ${read(4)};` };
      const take = (size: number): string => `(${vector}_${i} = ${read(size)}, next += ${start + size})`;
      return {
        test: ` && ((word = ${word}) === ${narrow} ? ${take(4)} : word === ${narrow + FLOAT64 - FLOAT32} && ${take(8)})`,
        fill: `var word, ${vector}_${i}; ${store} = ${vector}_${i};`,
      };
    });
    const tests = parts.map((part) => part.test).join("");
    const fill = parts.map((part) => part.fill).join("");
    return [
      `${isExact ? "(next = pos)" : "pos"} + ${offset} <= end${tests}`,
      `var ${vector} = new ${type}(); ${fill} ${field} = ${vector}; pos = ${isExact ? "next" : `pos + ${offset}`};`,
    ];
  }
}

/** Generates the choice among a class and its subclasses, by the tag that leads the object. */
export class VariantsReadGenerator extends Source {
  constructor(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext) {
    super(plan, context, { fallback: slow, Reader: MsgPackReader, TYPE_KEY });
  }

  generate(variants: Variants): Read | undefined {
    const call = (variant: TypeSerializer): string => `return ${this.bind("variant", variant)}.deserialize(reader);`;
    const guesses = taggedVariants(variants).map(([plan, variant]): Guess => [
      matchBytes(tagBytes(plan, this.context, false), 1),
      call(variant),
    ]);
    return this.compile(
      "read MessagePack subclasses of",
      "reader",
      `if (reader.constructor === Reader) {
        var view = reader.view, end = reader.end, pos = reader.pos, tag = reader.bytes[pos];
        if (tag > ${FIXMAP} && tag < ${FIXARRAY}) ${branch(guesses, `if (reader.lacksMember(TYPE_KEY)) ${call(variants.select({}))}`)}
      }
      return fallback.deserialize(reader);`,
    );
  }
}
