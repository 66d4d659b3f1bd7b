import type { SerializationContext } from "../../core/context.js";
import { mayBeIndex } from "../../core/key-order.js";
import { MAX_EXACT } from "../../core/numbers.js";
import type { Fields } from "../../core/properties.js";
import type { Member, ObjectPlan, Shape } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { LEVELS_NEEDED } from "../plans.js";
import { Slot } from "../slot.js";

/**
 * Turns a value into plain data for `JSON.stringify`, or what `JSON.parse` gave into a value. Where it cannot be sure
 * of the serializer's result, it gives `undefined`, before it has run any of the game's code.
 */
export type Convert<Host> = (value: unknown, host: Host, depth: number) => unknown;

/** A slot with the converter of its values. */
export class HostSlot<Host> extends Slot {
  /** Takes anything but null and undefined. It is made when it is first called, since types may contain themselves. */
  convert: Convert<Host>;

  constructor(
    serializer: TypeSerializer,
    context: SerializationContext,
    make: (inner: TypeSerializer) => Convert<Host>,
  ) {
    super(serializer, context, true);
    this.convert = (value, host, depth) => (this.convert = make(this.inner))(value, host, depth);
  }
}

/** The converters of one direction in one context. */
export abstract class Converters<Host extends HostRules> {
  protected readonly maxDepth: number;
  private readonly made = new WeakMap<object, Convert<Host>>();

  constructor(readonly context: SerializationContext) {
    this.maxDepth = Math.min(context.options.limits.maxDepth, DEEPEST_NATIVE) - LEVELS_NEEDED;
  }

  protected abstract make(serializer: TypeSerializer, shape: Shape): Convert<Host> | undefined;

  slot(serializer: TypeSerializer): HostSlot<Host> {
    return new HostSlot(serializer, this.context, (inner) => this.of(inner));
  }

  of(serializer: TypeSerializer): Convert<Host> {
    const { shape } = serializer;
    let convert = shape ? this.made.get(shape) : giveUp;
    if (!convert)
      this.made.set(
        shape as Shape,
        (convert = (shape?.kind === "any" ? this.untyped(shape) : this.make(serializer, shape as Shape)) ?? giveUp),
      );
    return convert;
  }

  /** Ordinary data is its own plain data, in both directions. */
  private untyped({ hasOwnRules }: Extract<Shape, { kind: "any" }>): Convert<Host> | undefined {
    const { maxDepth } = this;
    return hasOwnRules
      ? undefined
      : (value, host, depth) => (isOrdinary(value, host, maxDepth - depth) ? value : undefined);
  }
}

/** The converter of what only the serializer can do. */
export function giveUp(): undefined {
  return undefined;
}

/** The host's recursion stops here even if `limits.maxDepth` allows more. */
const DEEPEST_NATIVE = 512;

/** Whether plain data can have the members under their names, in their order. */
export function hasPlainNames({ members, tag }: ObjectPlan): boolean {
  return members
    .concat((tag ?? []) as Member[])
    .every(({ key: { text } }) => !mayBeIndex(text) && text !== "__proto__");
}

/** What decides whether a primitive is the same in plain data as in the text. */
export interface HostRules {
  /** Whether strings have to be looked at for halves of surrogate pairs. */
  readonly checksText: boolean;
  /** Of a number beyond 2^53. */
  takesLarge(value: number): boolean;
}

/** `String.prototype.isWellFormed`. Where there is none, the whole text is searched afterwards. */
export const isWellFormed: (this: string) => boolean =
  (String.prototype as { isWellFormed?(): boolean }).isWellFormed ?? anyText;

/** Stands in for a missing `isWellFormed`. */
export function anyText(): boolean {
  return true;
}

/** Whether none of the rules of `t.any` applies to anything in the value. */
export function isOrdinary(value: unknown, host: HostRules, depthLeft: number): boolean {
  if (typeof value === "number")
    return value < MAX_EXACT && value > -MAX_EXACT ? value !== 0 || 1 / value > 0 : host.takesLarge(value);
  if (typeof value === "string") return !host.checksText || isWellFormed.call(value);
  if (typeof value !== "object" || !value) return typeof value === "boolean" || value === null;
  if (depthLeft <= 0) return false;
  if (Array.isArray(value)) {
    for (let i = 0, { length } = value; i < length; i++) {
      const item: unknown = value[i];
      // Tile maps are long lists of small integers, which are not worth a call each.
      if (
        !(typeof item === "number" && item < 1e9 && (item > 0 || (item === 0 && 1 / item > 0))) &&
        !isOrdinary(item, host, depthLeft - 1)
      )
        return false;
    }
    return value.constructor === Array;
  }
  if (value.constructor !== Object || (value as Fields)._type !== undefined) return false;
  for (const key in value) {
    if ((host.checksText && !isWellFormed.call(key)) || !isOrdinary((value as Fields)[key], host, depthLeft - 1))
      return false;
  }
  return true;
}

/** The index of the first item that is not a small integer, a boolean or a string that the slot takes. */
export function endOfPlainRun(slot: Slot, items: unknown[], { checksText }: HostRules): number {
  const { length } = items;
  const { min, max } = slot;
  let i = 0;
  for (; i < length; i++) {
    const item = items[i];
    if (typeof item === "number") {
      if ((item | 0) !== item || item > max || (item <= 0 && (item < min || 1 / item === -Infinity))) break;
    } else if (
      typeof item === "string"
        ? !slot.takesString || (checksText && !isWellFormed.call(item))
        : typeof item !== "boolean" || !slot.takesBoolean
    )
      break;
  }
  return i;
}
