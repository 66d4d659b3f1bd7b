import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET } from "../../json/characters.js";
import { JsonReader } from "../../json/reader.js";
import { keyText, openingText } from "./json-write.js";
import { type Place, ReadGenerator } from "./read.js";
import type { Guess } from "./source.js";

/** A test that constant text stands at `p + offset`, with more after it. */
function matchText(text: string, offset = "0"): string {
  const characters = text
    .split("")
    .map((character, i) => `s.charCodeAt(p+${offset}+${i})===${character.charCodeAt(0)}`);
  return `p+${offset}+${text.length}<e&&${characters.join("&&")}`;
}

/** Generates a JSON reader. It expects no whitespace, and asks the reader wherever there is some. */
export class JsonReadGenerator extends ReadGenerator {
  protected readonly readerClass: unknown = JsonReader;
  protected readonly input: string = "var s=r.text,e=s.length;";

  protected guess({ shape }: TypeSerializer, place: Place): Guess[] {
    const { store } = place;
    const word = (value: boolean | null): Guess => ({
      test: `${matchText(String(value))}&&((t=s.charCodeAt(p+${String(value).length}))===${COMMA}||(t&~32)===${CLOSE_BRACKET})`,
      code: `${store(String(value))}p+=${String(value).length};`,
    });
    const number = (test: string, value: string): Guess[] => [
      { test: `(t=r.readShortNumber(p))===t${test}`, code: `${store(value)}p=r.pos;` },
    ];
    switch (shape?.kind) {
      case "boolean":
        return [word(true), word(false)];
      case "string":
        return [{ test: "p<e&&(y=r.readPlainString(p))!==undefined", code: `${store("y")}p=r.pos;` }];
      case "integer":
        return number(`&&(t|0)===t&&t>=${shape.min}&&t<=${shape.max}`, "t|0");
      case "number":
      case "float":
      case "float64":
        return number("", "t");
      case "float32":
        return number("", "Math.fround(t)");
      case "nullable":
        return [word(null)].concat(this.guess(shape.parts[0], place));
      case "optional":
        return this.guess(shape.parts[0], place);
    }
    return [];
  }

  protected matchKey({ key }: Member): string {
    const text = keyText(key);
    const inLine = `(y=i?1:0,${matchText(text, "y")})&&(!i||s.charCodeAt(p)===${COMMA})&&(p+=y+${text.length})`;
    return `${inLine}||(r.pos=p,r.matchKey(${this.bind(key)},i))&&(p=r.pos)`;
  }

  protected enterObject(plan: ObjectPlan, fallback: string): string {
    const opening = openingText(plan);
    if (opening.length > 1)
      return `if(!(${matchText(opening)}))${fallback}r.start=p;r.depth++;p+=${opening.length};n=-1;i=1;`;
    return `if(!(p<e&&s.charCodeAt(p)===${OPEN_BRACE})&&r.peek()!=="object")${fallback}n=r.beginObject();p=r.pos;`;
  }

  protected hasTag(plan: ObjectPlan): string {
    return matchText(openingText(plan));
  }

  protected isArray(): string {
    return `p<e&&s.charCodeAt(p)===${OPEN_BRACKET}||r.peek()==="array"`;
  }

  protected forEachElement(body: string): string {
    return `for(r.beginArray();r.hasElement(i);i++){p=r.pos;${body}r.pos=p}`;
  }
}
