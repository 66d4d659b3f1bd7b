import type { SerializationContext } from "../../core/context.js";
import { at } from "../../core/errors.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { toWords } from "../../msgpack/encode.js";
import { hasOrdinaryMembers, taggedVariants, type Write } from "../accelerator.js";
import { branch, type Guess, property, Source } from "./source.js";

// In generated writers: w is the writer, o the value, b and v the buffer and its view, p the offset, q and y scratch,
// m the member being written, and x0, x1, … the members' values.

/** The part of a generated writer that is the same in every format. */
export abstract class WriteGenerator extends Source {
  /** The most that the code so far writes without asking for room. */
  protected size = 8;
  protected abstract readonly writerClass: unknown;

  constructor(
    private readonly slow: TypeSerializer,
    protected readonly context: SerializationContext,
  ) {
    super();
  }

  /** Guesses at the value `x` of a type with no parts. */
  protected abstract guessLeaf(serializer: TypeSerializer, x: string): Guess[];
  protected abstract writeNull(): string;
  /** Writes an object whose members are in `x0`, `x1` and so on, once the writer has entered it. */
  protected abstract writeMembers(plan: ObjectPlan, members: readonly Member[]): string;
  /** Writes element `i` of an array, given the code that writes its value. */
  protected abstract writeElement(value: string): string;

  /** A test that only the serializer can write an object in which this member is absent. */
  protected cannotBeAbsent(plan: ObjectPlan, member: Member): string {
    // Asked at run time, because finding out constructs an instance, which most classes never need.
    return member.required ? "true" : `${this.bind(plan)}.hasDefault(${this.bind(member)})`;
  }

  generate(): Write | undefined {
    const { shape } = this.slow;
    const fallback = `return ${this.bind(this.slow)}.serialize(w,o);`;
    const body =
      shape?.kind === "object"
        ? this.object(shape.plan, fallback)
        : this.array(shape?.parts?.[0] as TypeSerializer, fallback);
    const start = `if(w.constructor!==${this.bind(this.writerClass)})${fallback}var b,v,p,q,y,m=0;`;
    const subclasses = taggedVariants(shape?.kind === "object" ? shape.variants : undefined).map(
      ([plan, variant]) =>
        `if(o!=null&&o.constructor===${this.bind(plan.class)})return ${this.bind(variant)}.serialize(w,o);`,
    );
    return body ? this.compile("w,o", `const SIZE=${this.size};${start}${subclasses.join("")}${body}`) : undefined;
  }

  /** Takes up the buffer again after the writer has been used. */
  protected resume(): string {
    return "p=w.reserve(SIZE);b=w.bytes;v=w.view;";
  }

  /** Writes constant bytes, a word at a time. What it writes past their end is overwritten later. */
  protected put(bytes: readonly number[], advance: number = bytes.length): string {
    this.size += bytes.length;
    return `${toWords(bytes)
      .map((word, i) => `v.setInt32(p+${4 * i},${word});`)
      .join("")}p+=${advance};`;
  }

  protected callOut(serializer: TypeSerializer, x: string): string {
    return `w.pos=p;${this.bind(serializer)}.serialize(w,${x});${this.resume()}`;
  }

  /** Writes the value `x`. */
  protected value(serializer: TypeSerializer, x: string): string {
    const { shape } = serializer;
    if (shape?.kind === "nullable")
      return branch([{ test: `${x}===null`, code: this.writeNull() }], this.value(shape.parts[0], x));
    if (shape?.kind === "optional")
      return branch([{ test: `${x}!==undefined`, code: this.value(shape.parts[0], x) }], this.callOut(serializer, x));
    // The C# dialect has its own way with numbers, which only the writer knows.
    const guesses = this.context.options.dialect === "gamedevware" ? [] : this.guessLeaf(serializer, x);
    return branch(guesses, this.callOut(serializer, x));
  }

  private object(plan: ObjectPlan, fallback: string): string | undefined {
    if (!plan.writesOnlyMembers || !hasOrdinaryMembers(plan)) return undefined;
    const members = plan.members.filter(({ isWritten }) => isWritten);
    const rethrow = `catch(error){throw ${this.bind(at)}(error,${this.bind(members.map(({ key }) => key.text))}[m],o)}`;
    const unexpected = members.map((member, i) =>
      member.optional ? `x${i}===undefined&&${this.cannotBeAbsent(plan, member)}` : "",
    );
    if (!plan.isLossless) unexpected.push(`!${this.bind(plan)}.isLossless&&!${this.bind(plan)}.checkLossless(o)`);
    if (plan.lateFields) unexpected.push(`${this.bind(plan)}.lateFields(o)`);
    // Three levels: an envelope, the object, and a vector inside it.
    return `if(o==null||o.constructor!==${this.bind(plan.class)}||w.depth+3>w.maxDepth)${fallback}
      try{${members.map((member, i) => `m=${i};var x${i}=${property("o", member.field)};`).join("")}}${rethrow}
      if(${unexpected.filter(Boolean).join("||") || "false"})${fallback}
      w.depth++;try{${this.writeMembers(plan, members)}}${rethrow}w.pos=p;w.depth--;`;
  }

  private array(element: TypeSerializer, fallback: string): string {
    const value = this.value(element, "x");
    // An element that is always handed on has no use for the buffer.
    const isHandedOn = value === branch([], this.callOut(element, "x"));
    const write = isHandedOn ? `${this.bind(element)}.serialize(w,x)` : `${this.writeElement(value)}w.pos=p`;
    return `if(!Array.isArray(o)||o.constructor!==Array||w.depth+2>w.maxDepth)${fallback}var n=o.length,i=0;w.beginArray(n);
      try{for(;i<n;i++){var x=o[i];${write}}}catch(error){throw ${this.bind(at)}(error,i,o)}w.endArray();`;
  }
}
