import { derivesFrom } from "../../contracts/contract.js";
import type { SerializationContext } from "../../core/context.js";
import { fail, mismatch } from "../../core/errors.js";
import { isMap, isObject, isSet } from "../../core/properties.js";
import { reachableFrom } from "../../core/reachable.js";
import { type ObjectPlan, unwrapped } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import type { Class, Type } from "../../core/type.js";
import type { View } from "./node.js";

/** Whether a client may see an object, or one member of it. */
export interface ViewRule {
  readonly subject: Subject;
  /** The member; without one, the rule is about elements. */
  readonly field: string | undefined;
  test(value: unknown, client: unknown): unknown;
}

/** A class with its subclasses, or a `t.object`. */
export class Subject {
  readonly plan: ObjectPlan | undefined;
  private readonly type: Class | undefined;

  constructor(type: Type, context: SerializationContext) {
    const { shape } = unwrapped(context.serializerFor(type));
    this.plan = shape?.kind === "object" ? shape.plan : undefined;
    this.type = typeof type === "function" ? type : this.plan?.class === Object ? undefined : this.plan?.class;
    if (!this.plan && !this.type) mismatch("a class or a t.object", type, "unsupported");
  }

  /** Whether an object of this plan, or with none this value, is one. */
  includes(plan: ObjectPlan | undefined, value?: unknown): boolean {
    const { type } = this;
    return type
      ? value instanceof type || (!!plan && derivesFrom(plan.class, type))
      : plan?.identity === this.plan?.identity;
  }
}

/** The rules of one sender. */
export class Rules {
  readonly all: ViewRule[] = [];

  /** The rules about the members of a plan, or about its objects as elements. */
  of(plan: ObjectPlan | undefined, field: string | undefined, value?: unknown): ViewRule[] {
    return this.all.filter((rule) => rule.field === field && rule.subject.includes(plan, value));
  }

  /** Refuses a value that is sent whole if a rule is about anything inside it: it could not be kept from the wire. */
  refuseInside(serializer: TypeSerializer, value: unknown): void {
    if (!this.all.length || !isObject(value)) return;
    const check = (plan: ObjectPlan | undefined, item: unknown, isOutermost: boolean): void => {
      if (this.all.some(({ subject, field }) => (field !== undefined || !isOutermost) && subject.includes(plan, item)))
        fail(
          "unsupported",
          "A restricted type is inside a value that is sent whole, where no rule can hide it; declare its type, with no write hook or conversion",
        );
    };
    const top = unwrapped(serializer);
    reachableFrom([top]).forEach(
      ({ shape }) => shape?.kind === "object" && check(shape.plan, undefined, shape.plan.class === value.constructor),
    );
    const found = new Set<object>([value]);
    found.forEach((item) => {
      check(undefined, item, item === value);
      const add = (part: unknown): unknown => isObject(part) && found.add(part);
      if (isMap(item) || isSet(item)) item.forEach(add);
      else if (!ArrayBuffer.isView(item)) Object.values(item).forEach(add);
    });
  }
}

/** Whether all the rules pass. One that throws hides, and so does one that answers with a promise. */
export function allows(rules: readonly ViewRule[], value: unknown, client: unknown): boolean {
  try {
    for (let i = 0; i < rules.length; i++) {
      const answer = rules[i].test(value, client);
      if (answer !== true && (!answer || answer instanceof Promise)) return false;
    }
    return true;
  } catch {
    return false;
  }
}

/** Notes whether something is visible in a view, and returns its mark. */
export function mark(marks: number[], { index }: View, isVisible: boolean, now: number): number {
  while (marks.length <= index) marks.push(0);
  const old = marks[index];
  return (marks[index] = isVisible ? (old > 0 ? old : now) : old > 0 ? -now : old);
}
