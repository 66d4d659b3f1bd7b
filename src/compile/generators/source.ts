import type { SerializationContext } from "../../core/context.js";
import { escapeControls } from "../../core/describe.js";
import type { Fields } from "../../core/properties.js";
import type { Member, ObjectPlan, Tag } from "../../core/shape.js";
import { mayOmit } from "../plans.js";

/** Makes a generated function from its constants. */
export type Factory = (...constants: unknown[]) => unknown;

/** Where code that was generated ahead of time is asked for, by its source. `title` says what it is for. */
export const aheadOfTime: { find?(source: string, title: string, isExpected: boolean): Factory | undefined } = {};

let functionsMade = 0;
let isUnavailable = false;

/** Whether it is worth building source at all. */
export function mayGenerate({ options }: SerializationContext): boolean {
  return !!aheadOfTime.find || (options.codegen !== false && !isUnavailable);
}

function evaluate(source: string): Factory | undefined {
  try {
    // The number keeps an engine from sharing what it has learnt about one type with another of the same source.
    const factory = isUnavailable || new Function(`return ${source} // ${++functionsMade}`)();
    if (typeof factory === "function") return factory;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
  }
  // A content security policy throws, and a mini game returns something useless. Either way, do not ask again.
  isUnavailable = true;
  return undefined;
}

/** With more names than this, comparing each in turn is no gain. */
export const MOST_NAMES_IN_LINE = 24;

/** A guess at a value: if the test holds, the code deals with it. */
export type Guess = readonly [test: string, code: string];

/** `if` and `else if` for each guess in turn, and `otherwise` if none holds. */
export function branch(guesses: readonly (Guess | false)[], otherwise: string): string {
  return `${guesses.map((guess) => (guess ? `if (${guess[0]}) { ${guess[1]} } else ` : "")).join("")}{ ${otherwise} }`;
}

/** The only way by which a name enters source. */
export function literal(value: Tag): string {
  return escapeControls(JSON.stringify(value));
}

/** A property access. */
export function property(object: string, name: string): string {
  return `${object}[${literal(name)}]`;
}

/**
 * Builds one function for the objects of a plan. Values reach it as constants, never as text. So the source says all
 * that the function does, and compiled code with the same source is right whatever else has changed.
 */
export class Source {
  /** Whether `twinpack compile` writes this code for every type, so that its absence means a change. */
  protected isAlwaysCompiled: boolean;
  private readonly constants: Fields;

  constructor(
    protected readonly plan: ObjectPlan,
    protected readonly context: SerializationContext,
    helpers: Fields,
  ) {
    // A vector has a tag inside `t.any`, which no model lists.
    this.isAlwaysCompiled = !(plan.isMath && plan.tag);
    this.constants = { plan, Type: plan.class, ...helpers };
  }

  /** The name under which the function sees this value. */
  protected bind(hint: string, value: unknown): string {
    const name = hint + Object.keys(this.constants).length;
    this.constants[name] = value;
    return name;
  }

  /** The function, or `undefined` where it can be neither found nor evaluated. */
  protected compile<F>(purpose: string, parameters: string, body: string): F | undefined {
    const { constants, plan } = this;
    const source = `function (${Object.keys(constants)}) { "use strict";
      return function twinpackGenerated(${parameters}) { ${body} }; }`;
    const name = plan.class === Object ? `{ ${plan.members.map(({ field }) => field).join(", ")} }` : plan.class.name;
    const factory =
      aheadOfTime.find?.(source, `${purpose} ${name}`, this.isAlwaysCompiled) ??
      (this.context.options.codegen === false || (aheadOfTime.find && !this.isAlwaysCompiled)
        ? undefined
        : evaluate(source));
    return factory?.apply(null, Object.values(constants)) as F | undefined;
  }

  /** Gets the written members of `value` into `item0`, `item1` and so on. `bail` runs if there is more to writing them. */
  protected getMembers(
    members: readonly Member[],
    isPositional: boolean,
    bail: string,
    guard = (code: string): string => code,
  ): string {
    const { plan } = this;
    const sameKeys = plan.members.map(({ field }, i) => ` && keys[${i}] === ${literal(field)}`).join("");
    const lateFields = `var keys = Object.keys(value);
      if (!(keys.length === ${plan.members.length}${sameKeys}) && plan.lateFields(value)) ${bail}`;
    // Asked at run time, because finding out constructs an instance, which most classes never need.
    const absences = members.map((member, i) =>
      member.optional
        ? `if (item${i} === undefined && !${this.bind("mayOmit", () => mayOmit(plan, member, isPositional))}()) ${bail}`
        : "",
    );
    return `if (!plan.isLossless && !plan.checkLossless(value)) ${bail}
      ${plan.lateFields ? lateFields : ""}
      ${guard(members.map(({ field }, i) => `step = ${i}; var item${i} = ${property("value", field)};`).join(""))}
      ${absences.join("")}`;
  }

  /** Makes `target`. `ifLocked` runs if not every member of it can be assigned. */
  protected create(beforeThrowing: string, ifLocked: string): string {
    if (!this.plan.isConstructed) return "target = plan.create();";
    if (this.plan.class === Object) return "target = {};";
    return `try { target = new Type(); } catch (error) { ${beforeThrowing} throw plan.constructorError(error); }
      if (!plan.isAssignable && !plan.checkAssignable(target)) ${ifLocked}`;
  }
}
