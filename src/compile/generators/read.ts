import { setMember } from "../../contracts/members.js";
import { mayBeAbsent } from "../../contracts/read-members.js";
import type { SerializationContext } from "../../core/context.js";
import { TYPE_KEY } from "../../core/envelope.js";
import { at } from "../../core/errors.js";
import { isPrimitive, type Member, type ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { hasOrdinaryMembers, type Read, taggedVariants } from "../accelerator.js";
import { branch, type Guess, property, Source } from "./source.js";

// In generated readers: r is the reader, o the result, p the offset and e the end, n the count of entries and i those
// read, m the member being read, and t and y scratch.

/** Where a value goes. Each guess stores its own result: a variable shared by all would box every float. */
export interface Place {
  /** An expression for the value that is there, when reading in place. */
  readonly current?: string;
  store(value: string): string;
}

/** The part of a generated reader that is the same in every format. */
export abstract class ReadGenerator extends Source {
  protected abstract readonly readerClass: unknown;
  /** Declares the variables that hold the input, and `e`. */
  protected abstract readonly input: string;

  constructor(
    protected readonly slow: TypeSerializer,
    protected readonly context: SerializationContext,
    protected readonly inPlace: boolean,
  ) {
    super();
  }

  /** Guesses at the value at `p`. */
  protected abstract guess(serializer: TypeSerializer, place: Place): Guess[];
  /** A test that consumes the member's key if it comes next. */
  protected abstract matchKey(member: Member): string;
  /** Enters the object, passes its tag, and sets `n`, `i` and `p`; or runs `fallback` with nothing consumed. */
  protected abstract enterObject(plan: ObjectPlan, fallback: string): string;
  /** A test that an object comes next, with the plan's tag as its first member. */
  protected abstract hasTag(plan: ObjectPlan): string;
  /** A test that an array comes next. */
  protected abstract isArray(): string;
  /** Loops `i` over the elements of an array, and leaves it. */
  protected abstract forEachElement(body: string): string;

  generate(): Read | undefined {
    const { shape } = this.slow;
    const slow = this.bind(this.slow);
    const fallback = this.inPlace ? `return ${slow}.deserializeInto(r,o);` : `return ${slow}.deserialize(r);`;
    let body: string;
    if (shape?.kind === "array" && shape.id !== undefined && this.inPlace) return undefined;
    if (shape?.kind !== "object") body = this.array(shape?.parts?.[0] as TypeSerializer, fallback);
    else if (shape.variants?.areSeveral) {
      const call = (variant: TypeSerializer): string =>
        `return ${this.bind(variant)}.deserialize${this.inPlace ? "Into(r,o)" : "(r)"};`;
      const guesses = taggedVariants(shape.variants).map(([plan, variant]) => ({
        test: this.hasTag(plan),
        code: call(variant),
      }));
      if (!this.inPlace)
        guesses.push({ test: `r.lacksMember(${this.bind(TYPE_KEY)})`, code: call(shape.variants.select({})) });
      body = branch(guesses, fallback);
    } else if (!shape.plan.readsOnlyMembers || !hasOrdinaryMembers(shape.plan)) return undefined;
    // A create function may return a subclass.
    else if (!shape.plan.isConstructed && shape.plan.class !== Object && !this.inPlace) return undefined;
    else {
      const plan = this.bind((this.plan = shape.plan));
      const isUnfit = this.inPlace
        ? `o==null||o.constructor!==${this.bind(shape.plan.class)}||!${plan}.canFill(o)`
        : "false";
      body = `if(${isUnfit})${fallback}${this.object(shape.plan, fallback)}`;
    }
    // Three levels: an envelope, the object, and a vector inside it.
    const start = `if(r.constructor!==${this.bind(this.readerClass)}||r.depth+3>r.maxDepth)${fallback}`;
    return this.compile("r,o", `${start}${this.input}var p=r.pos,start=p,depth=r.depth,n,i=0,m=0,t,y;${body}`);
  }

  protected object(plan: ObjectPlan, fallback: string): string {
    const members = plan.members.map((member, m) => {
      const read = `i++;${this.member(member, "")}`;
      return `m=${m};${branch(member.isRead ? [{ test: this.matchKey(member), code: read }] : [], mayBeAbsent(member) ? "" : "break fast;")}`;
    });
    return `${this.enterObject(plan, fallback)}${this.create(plan)}
      fast:{${this.withPath(members.join(""), plan.members)}m=${members.length};r.pos=p;if(r.matchEnd(i,n))return o}
      r.pos=p;return ${this.bind(plan)}.resumeMap(r,o,${this.inPlace},n,i,m);`;
  }

  protected create(plan: ObjectPlan): string {
    if (this.inPlace) return "";
    const bound = this.bind(plan);
    if (!plan.isConstructed) return `o=${bound}.create();`;
    if (plan.class === Object) return "o={};";
    return `try{o=new ${this.bind(plan.class)}()}catch(error){throw ${bound}.constructorError(error)}
      if(!${bound}.isAssignable&&!${bound}.checkAssignable(o)){r.pos=start;r.depth=depth;return ${bound}.readNew(r,o)}`;
  }

  private plan: ObjectPlan | undefined;

  protected withPath(code: string, members: readonly (Member | undefined)[]): string {
    return `try{${code}}catch(error){throw ${this.bind(at)}(error,${this.bind(members.map((member) => member?.key.text))}[m])}`;
  }

  /** Reads a member's value. `beforeCallOut` runs if no guess holds. */
  protected member(member: Member, beforeCallOut: string): string {
    const field = property("o", member.field);
    const direct: Place = { store: (value) => `${field}=${value};` };
    const byRule: Place = { store: (value) => `${this.bind(setMember)}(o,${this.bind(member)},${value});` };
    if (!member.keepInstance && (!this.inPlace || isPrimitive(member.serializer))) {
      const callOut = this.callOut(member.serializer, member.optional ? byRule : direct);
      return branch(this.guess(member.serializer, direct), beforeCallOut + callOut);
    }
    return `${beforeCallOut}r.pos=p;${this.bind(this.plan)}.fillMember(r,o,${this.bind(member)});p=r.pos;`;
  }

  protected callOut(serializer: TypeSerializer, { current, store }: Place): string {
    return `r.pos=p;${store(`${this.bind(serializer)}.deserialize${current ? `Into(r,${current})` : "(r)"}`)}p=r.pos;`;
  }

  private array(element: TypeSerializer, fallback: string): string {
    const place: Place = {
      current: this.inPlace ? "(i<m?r.claim(o[i]):undefined)" : undefined,
      store: (value) => `o[i]=${value};`,
    };
    const read = `try{${branch(this.inPlace && !isPrimitive(element) ? [] : this.guess(element, place), this.callOut(element, place))}}catch(error){throw ${this.bind(at)}(error,i)}`;
    const isUnfit = this.inPlace ? "||!Array.isArray(o)||!Object.isExtensible(o)" : "";
    return `if(!(${this.isArray()})${isUnfit})${fallback}${this.inPlace ? "m=o.length;" : "o=[];"}
      ${this.forEachElement(read)}if(i<m)o.length=i;return o;`;
  }
}
