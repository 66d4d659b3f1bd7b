import type { SerializationContext } from "../../core/context.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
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
  TRUE,
  UINT8,
} from "../../msgpack/tags.js";
import type { Read } from "../accelerator.js";
import { TRUSTED_LENGTH } from "../hand-written/msgpack-untyped.js";
import { float32Vector, type Float32Vector } from "../vector-layout.js";
import { tagBytes } from "./msgpack-write.js";
import { type Place, ReadGenerator } from "./read.js";
import { type Guess, property } from "./source.js";

/** A test that constant bytes stand at `p + offset`. The caller has checked that the input is long enough. */
function matchBytes(bytes: readonly number[], offset = 0): string {
  const tests: string[] = [];
  if (bytes.length < 4) bytes.forEach((byte, i) => tests.push(`b[p+${offset + i}]===${byte}`));
  for (let i = 0; i < bytes.length && bytes.length >= 4; i += 4) {
    // The last word overlaps the one before it, so that none reaches past the end.
    const start = Math.min(i, bytes.length - 4);
    tests.push(`v.getInt32(p+${offset + start})===${toWords(bytes.slice(start, start + 4))[0]}`);
  }
  return tests.join("&&") || "true";
}

/** A test that a container stands at `p + offset`. */
function isContainer(fixTag: number, offset = 0): string {
  return `p+${offset}<e&&((b[p+${offset}]&240)===${fixTag}||(b[p+${offset}]&254)===${fixTag === FIXMAP ? MAP16 : ARRAY16})`;
}

const IS_NIL = `p<e&&b[p]===${NIL}`;

/** Generates a MessagePack reader for one layout. */
export class MsgPackReadGenerator extends ReadGenerator {
  protected readonly readerClass: unknown = MsgPackReader;
  protected readonly input: string = "var b=r.bytes,v=r.view,e=r.end;";
  private vectors = 0;

  constructor(
    slow: TypeSerializer,
    context: SerializationContext,
    inPlace: boolean,
    private readonly isCompact: boolean = context.options.layout === "compact",
  ) {
    super(slow, context, inPlace);
  }

  override generate(): Read | undefined {
    return this.context.options.endianness === "little" ? undefined : super.generate();
  }

  protected guess(serializer: TypeSerializer, place: Place): Guess[] {
    const { shape } = serializer;
    const { store } = place;
    const sized = (tag: number, size: number, getter: string): Guess => ({
      test: `p+${size}<e&&b[p]===${tag}`,
      code: `${store(`v.get${getter}(p+1)`)}p+=${size + 1};`,
    });
    const integers = (min: number, max: number): Guess[] => {
      const guesses: Guess[] = [{ test: `p<e&&b[p]<${FIXMAP}`, code: `${store("b[p]")}p++;` }];
      if (min < 0) guesses.push({ test: `p<e&&b[p]>=${NEGATIVE_FIXINT}`, code: `${store("b[p]-256")}p++;` });
      [1, 2, 4].forEach((size, i) => {
        // Only tags whose every value is in range; the serializer judges the others.
        if (max >= 256 ** size - 1) guesses.push(sized(UINT8 + i, size, `Uint${8 * size}`));
        if (min <= -(256 ** size) / 2) guesses.push(sized(INT8 + i, size, `Int${8 * size}`));
      });
      return guesses;
    };
    switch (shape?.kind) {
      case "boolean":
        return [{ test: `p<e&&(b[p]|1)===${TRUE}`, code: `${store(`b[p]===${TRUE}`)}p++;` }];
      case "string":
        return [
          {
            test: `p<e&&(b[p]&224)===${FIXSTR}&&(t=p+1+(b[p]&31))<=e`,
            code: `r.start=p;${store(`${this.bind(decodeShortString)}(b,v,p,t)`)}p=t;`,
          },
        ];
      case "enum":
        return shape.takesAnyInteger ? integers(0, 0) : [];
      case "integer":
        return integers(shape.min, shape.max);
      case "float32":
        return [sized(FLOAT32, 4, "Float32")];
      case "float":
      case "float64":
      case "number":
        return [sized(FLOAT32, 4, "Float32"), sized(FLOAT64, 8, "Float64")].concat(
          shape.kind === "number" ? integers(-Infinity, Infinity) : [],
        );
      case "nullable":
        return [{ test: IS_NIL, code: `${store("null")}p++;` }].concat(this.guessInner(shape.parts[0], place));
      case "optional":
        return this.guessInner(shape.parts[0], place);
    }
    const vector = float32Vector(serializer, this.isCompact);
    return vector ? [this.guessVector(vector, place)] : [];
  }

  protected matchKey({ key }: Member): string {
    const bytes = keyBytes(key);
    // A value that may be `undefined` is left to the serializer, key and all.
    return `i<n&&p+${bytes.length}<e&&${matchBytes(bytes)}&&b[p+${bytes.length}]!==${FIXEXT1}&&(p+=${bytes.length})`;
  }

  protected enterObject(plan: ObjectPlan, fallback: string): string {
    const tag = tagBytes(plan, false);
    const enter = `if(!(${isContainer(FIXMAP)})){${this.otherLayout(fallback)}}n=r.beginObject();`;
    if (!tag.length) return `${enter}p=r.pos;`;
    return `${enter}t=p;p=r.pos;if(!(n&&p+${tag.length}<=e&&${matchBytes(tag)})){r.pos=t;r.depth--;${this.otherLayout(fallback)}}p+=${tag.length};i=1;`;
  }

  protected hasTag(plan: ObjectPlan): string {
    const tag = tagBytes(plan, false);
    return `p+${tag.length}<e&&b[p]>${FIXMAP}&&b[p]<${FIXARRAY}&&${matchBytes(tag, 1)}`;
  }

  protected isArray(): string {
    return isContainer(FIXARRAY);
  }

  protected forEachElement(body: string): string {
    return `n=r.beginArray();${this.inPlace ? "" : `if(n<=${TRUSTED_LENGTH})o=new Array(n);`}for(p=r.pos;i<n;i++){${body}}r.pos=p;r.depth--;`;
  }

  protected override object(plan: ObjectPlan, fallback: string): string {
    if (!this.isCompact) return super.object(plan, fallback);
    const tag = tagBytes(plan, true);
    const leave = tag.length ? "r.depth--;" : "";
    const slots = plan.slots.map((member, m) => {
      const read = member?.isRead && member.isWritten;
      const leaveToSerializer = `if(p>=e||b[p]===${FIXEXT1}${member?.optional ? "" : `||b[p]===${NIL}`})break fast;`;
      return `m=${m};${read ? this.member(member, leaveToSerializer) : `if(${member?.required ? "false" : IS_NIL})p++;else break fast;`}`;
    });
    return `if(!(${isContainer(FIXARRAY, tag.length)}&&${matchBytes(tag)})){${this.otherLayout(fallback)}}
      ${tag.length ? `r.pos+=${tag.length};r.depth++;` : ""}n=r.beginArray();p=r.pos;${this.create(plan)}
      fast:if(n>=${slots.length}){${this.withPath(slots.join(""), plan.slots)}m=${slots.length};if(n===m){r.pos=p;r.depth--;${leave}return o}}
      r.pos=p;${this.bind(plan)}.resumeArray(r,o,${this.inPlace},n,m);${leave}return o;`;
  }

  /** Reading needs no options, so the layout that was not asked for gets its own code when it turns up. */
  private otherLayout(fallback: string): string {
    const { slow, context, inPlace, isCompact } = this;
    if (isCompact !== (context.options.layout === "compact")) return fallback;
    let read: Read | undefined;
    const other: Read = (reader, target) =>
      (read ??= new MsgPackReadGenerator(slow, context, inPlace, !isCompact).generate() as Read)(reader, target);
    return `return ${this.bind(other)}(r,o);`;
  }

  /** Guesses at what a nullable or optional holds. A container goes straight to its own serializer. */
  private guessInner(inner: TypeSerializer, place: Place): Guess[] {
    const guesses = this.guess(inner, place);
    const kind = inner.shape?.kind;
    return kind === "object" || kind === "array"
      ? guesses.concat({ test: `p<e&&(b[p]&224)===${FIXMAP}`, code: this.callOut(inner, place) })
      : guesses;
  }

  private guessVector({ plan, components, size }: Float32Vector, { current, store }: Place): Guess {
    const type = this.bind(plan.class);
    // V8 shares what it learns about `y.x` across a function, so one variable for two classes would box floats.
    const y = `y${this.vectors++}`;
    const tests = [`p+${size}<=e`].concat(
      components.map(({ prefix, offset }) => matchBytes(prefix, offset - prefix.length)),
    );
    if (current) tests.push(`(${y}=${current})!=null&&${y}.constructor===${type}&&${this.bind(plan)}.canFill(${y})`);
    const fill = components.map(({ field, offset }) => `${property(y, field)}=v.getFloat32(p+${offset});`).join("");
    return { test: tests.join("&&"), code: `var ${y}${current ? "" : `=new ${type}()`};${fill}${store(y)}p+=${size};` };
  }
}
