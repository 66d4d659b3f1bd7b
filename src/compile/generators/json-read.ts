import type { SerializationContext } from "../../core/context.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { CLOSE_BRACE, COMMA } from "../../json/characters.js";
import { JsonReader } from "../../json/reader.js";
import type { Read } from "../accelerator.js";
import { LEVELS_NEEDED } from "../plans.js";
import { Slot } from "../slot.js";
import { callOut, ReadGenerator } from "./read.js";
import { branch, type Guess, property } from "./source.js";

/** A test that constant text stands at `pos`, with more input after it. */
function matchText(text: string): string {
  const tests = text.split("").map((character, i) => ` && text.charCodeAt(pos + ${i}) === ${character.charCodeAt(0)}`);
  return `pos + ${text.length} < end${tests.join("")}`;
}

/** Generates a reader of JSON text. It guesses that there is no whitespace, and asks the reader where there is. */
export class JsonReadGenerator extends ReadGenerator {
  protected override isAlwaysCompiled = false;
  constructor(slow: TypeSerializer, plan: ObjectPlan, context: SerializationContext) {
    super(plan, context, { fallback: slow, Reader: JsonReader });
  }

  generate(): Read | undefined {
    const { members } = this.plan;
    const bail = "return fallback.deserialize(reader);";
    const reads = members.map((member, i) => {
      const guess: Guess = [this.takeKey(member, i), `entries++; ${this.member(member)}`];
      return this.inTurn(member, i, guess);
    });
    return this.compile(
      "read JSON text of",
      "reader",
      `var text = reader.text, pos = reader.pos, target, entries = 0, step = 0, number, string, code;
      if (reader.constructor !== Reader || reader.depth + ${LEVELS_NEEDED} > reader.maxDepth) ${bail}
      var end = text.length;
      if (${matchText("{")} && !reader.atKey) reader.start = pos;
      else if (reader.peek() === "object") pos = reader.pos;
      else ${bail}
      ${this.create("", "return plan.readNew(reader, target);")}
      reader.depth++; pos++;
      fast: { ${this.withPath(reads, members)}
        if (${matchText("}")}) { reader.start = pos; reader.pos = pos + 1; reader.depth--; return target; }
        reader.pos = pos; if (reader.matchEnd()) return target; }
      reader.pos = pos; return plan.resumeMap(reader, target, false, -1, entries, step);`,
    );
  }

  /** A test that consumes the member's key if that comes next. */
  private takeKey({ key }: Member, index: number): string {
    const byReader = `(reader.pos = pos, reader.matchKey(${this.bind("key", key)}, entries)) && (pos = reader.pos)`;
    const text = `${index ? "," : ""}"${key.text}":`;
    const inLine = `${index ? "entries && " : ""}${matchText(text)} && (pos += ${text.length})`;
    return key.isSimple ? `${inLine} || ${byReader}` : byReader;
  }

  private member(member: Member): string {
    const field = property("target", member.field);
    if (member.keepInstance) return this.fill(member);
    const { takesBoolean, takesString, min, max, float } = new Slot(member.serializer, this.context, true);
    const taken = (test: string, value: string): Guess => [test, `pos = reader.pos; ${field} = ${value};`];
    const isNumber = "(number = reader.readShortNumber(pos)) === number";
    const word = (value: boolean): Guess => {
      const { length } = String(value);
      return [
        `${matchText(String(value))} && ((code = text.charCodeAt(pos + ${length})) === ${COMMA} || code === ${CLOSE_BRACE})`,
        `${field} = ${value}; pos += ${length};`,
      ];
    };
    const guesses = [
      float
        ? taken(isNumber, float === "float32" ? "Math.fround(number)" : "number")
        : min < max &&
          taken(`${isNumber} && (number | 0) === number && number >= ${min} && number <= ${max}`, "number | 0"),
      takesString && taken("(string = reader.readPlainString(pos)) !== undefined", "string"),
      takesBoolean && word(true),
      takesBoolean && word(false),
    ];
    return branch(guesses, callOut(this.readBySerializer(member)));
  }
}
