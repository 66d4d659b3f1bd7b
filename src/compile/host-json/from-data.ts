import { setMember } from "../../contracts/members.js";
import type { SerializationHooks } from "../../contracts/model.js";
import { keepTag } from "../../contracts/tagging.js";
import { mayBeIndex } from "../../core/key-order.js";
import { type Fields, isObject, setOwn } from "../../core/properties.js";
import type { ObjectPlan, Shape, Tag, Variants } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { HostJsonGenerator } from "../generators/host-json.js";
import { mayGenerate } from "../generators/source.js";
import { hasOrdinaryMembers, leadingTag } from "../plans.js";
import { type Convert, Converters, endOfPlainRun, hasPlainNames, type HostSlot, isOrdinary } from "./converter.js";
import { fromData, type HostReading, tryFromData } from "./reading.js";

type FromData = Convert<HostReading>;

function isDictionary(data: unknown): data is Fields {
  return typeof data === "object" && !Array.isArray(data) && (data as Fields)._type === undefined;
}

/** The converters from what `JSON.parse` gives to values. */
export class FromDataConverters extends Converters<HostReading> {
  protected make(serializer: TypeSerializer, shape: Shape): FromData | undefined {
    const { maxDepth } = this;
    const [first, second] = (shape.parts ?? []).map((part) => this.slot(part));
    switch (shape.kind) {
      case "object":
        return shape.variants?.areSeveral
          ? this.variants(shape.variants, shape.variants.select({}))
          : this.object(shape.plan);
      case "union":
        return this.variants(shape.variants, undefined);
      case "keyedUnion": {
        const slots = new Map<unknown, HostSlot<HostReading>>(
          shape.keys.map((key, i) => [key, this.slot(shape.parts[i])]),
        );
        return (data, host, depth) => {
          const slot = Array.isArray(data) && data.length === 2 && depth <= maxDepth && slots.get(data[0]);
          return slot ? fromData(slot, (data as unknown[])[1], host, depth + 1, data, 1) : undefined;
        };
      }
      case "array":
        return this.array(first);
      case "set": {
        const convert = this.array(first);
        return (data, host, depth) => {
          const items = convert(data, host, depth) as unknown[] | undefined;
          return items && new Set(items);
        };
      }
      case "tuple":
        return this.tuple(shape.parts.map((part) => this.slot(part)));
      case "record":
        return this.record(second);
      case "map":
        return this.map(first, second);
      case "convert":
        return (data, host, depth) => {
          const wire = tryFromData(first, data, host, depth);
          return wire === undefined ? wire : shape.conversion.fromWire(wire);
        };
      case "check":
        return (data, host, depth) => {
          const isTooLong =
            isObject(data) &&
            shape.rule.maxLength !== undefined &&
            ((data as unknown[]).length ?? Object.keys(data).length) > shape.rule.maxLength;
          const value = isTooLong ? undefined : tryFromData(first, data, host, depth);
          shape.verify(value);
          return value;
        };
      case "enum": {
        const known = new Map<unknown, unknown>();
        return (data, host) => {
          const value = known.get(data) ?? host.scalar(serializer, data);
          if (shape.entries.length > known.size && typeof data === "string" && data.length < 64) known.set(data, value);
          return value;
        };
      }
      case "leaf":
      case "quantized":
        if (shape.kind === "leaf" && shape.list) {
          const { serializer, type } = shape.list;
          const convert = this.of(serializer);
          return (data, host, depth) => {
            const items = convert(data, host, depth) as unknown[] | undefined;
            return items && new type(items);
          };
        }
        // A decimal keeps the digits that the text has.
        return first
          ? undefined
          : (data, host) =>
              typeof data === "string" || !/Decimal/.test((shape as { name?: string }).name ?? "")
                ? host.scalar(serializer, data)
                : undefined;
    }
    return undefined;
  }

  private array(slot: HostSlot<HostReading>): FromData {
    const { maxDepth } = this;
    return (data, host, depth) => {
      if (!Array.isArray(data) || depth > maxDepth) return undefined;
      const { length } = data;
      let i = endOfPlainRun(slot, data, host);
      if (i === length) return data;
      const items = data.slice();
      for (; i < length; i++) {
        const item = tryFromData(slot, data[i], host, depth + 1);
        items[i] = item === undefined ? slot.serializer.deserialize(host.at(data, i, depth + 1)) : item;
      }
      return items;
    };
  }

  private tuple(slots: HostSlot<HostReading>[]): FromData {
    return (data, host, depth) =>
      Array.isArray(data) && data.length === slots.length && depth <= this.maxDepth
        ? slots.map((slot, i) => fromData(slot, data[i], host, depth + 1, data, i))
        : undefined;
  }

  private record(slot: HostSlot<HostReading>): FromData {
    const { maxDepth } = this;
    return (data, host, depth) => {
      if (!isDictionary(data) || depth > maxDepth) return undefined;
      const items = Object.values(data);
      if (endOfPlainRun(slot, items, host) === items.length) return data;
      const keys = Object.keys(data);
      let record = data;
      for (let i = 0; i < keys.length; i++) {
        const item = fromData(slot, items[i], host, depth + 1, data, keys[i]);
        if (item !== items[i]) setOwn(record === data ? (record = { ...data }) : record, keys[i], item);
      }
      return record;
    };
  }

  private map(keySlot: HostSlot<HostReading>, slot: HostSlot<HostReading>): FromData {
    const { maxDepth } = this;
    const readPair = this.tuple([keySlot, slot]);
    const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;
    return (data, host, depth) => {
      if (depth >= maxDepth) return undefined;
      if (Array.isArray(data))
        return data.every(isPair)
          ? new Map(data.map((pair) => readPair(pair, host, depth + 1) as [unknown, unknown]))
          : undefined;
      if (!isDictionary(data) || !keySlot.takesString) return undefined;
      const keys = Object.keys(data);
      // Keys that are listed out of turn come first.
      if (keys.length && mayBeIndex(keys[0])) return undefined;
      const map = new Map();
      for (const key of keys) map.set(key, fromData(slot, data[key], host, depth + 1, data, key));
      return map;
    };
  }

  /** `untagged` reads an object that names no variant; a union has none. */
  private variants(variants: Variants, untagged: TypeSerializer | undefined): FromData {
    const { key } = variants;
    const slots = new Map<unknown, HostSlot<HostReading>>(
      variants.all().map(([name, variant]) => [name, this.slot(variant)]),
    );
    if (untagged) slots.set(undefined, this.slot(untagged));
    return (data, host, depth) => {
      const tag = (data as Fields)[key];
      const isOtherTag =
        !untagged && (typeof tag === "boolean" || ((tag as number) >>> 0 === tag && tag !== 0) || Object.is(tag, 0));
      const value = slots.get(isOtherTag ? String(tag) : tag)?.convert(data, host, depth);
      if (!untagged) keepTag(value, key, tag as Tag);
      return value;
    };
  }

  private object(plan: ObjectPlan): FromData | undefined {
    const { context, maxDepth } = this;
    const hooks = plan.class.prototype as SerializationHooks;
    const isEligible = hasOrdinaryMembers(plan) && !plan.members.some(({ keepInstance }) => keepInstance);
    if (
      !isEligible ||
      !hasPlainNames(plan) ||
      hooks.onDeserializeMember ||
      !(plan.isConstructed || plan.class === Object)
    )
      return undefined;
    const { members, readsOnlyMembers } = plan;
    const slots = members.map(({ serializer }) => this.slot(serializer));
    const names = members.map(({ key, isRead }) => (isRead ? key.text : undefined));
    const tag = leadingTag(plan, false);
    const inTurn = (tag ? [-1] : []).concat(members.map((_, i) => i));

    /** For each key, the index of its member, or -1 if it is passed over. */
    const match = (data: Fields, keys: string[], host: HostReading, depth: number): number[] | undefined => {
      const order = keys.map((key) => names.indexOf(key));
      const isPassed = (key: string): boolean =>
        key === tag?.key.text
          ? String(data[key]) === String(tag.value)
          : plan.skips(key) && isOrdinary(data[key], host, maxDepth - depth);
      return keys.every((key, i) => order[i] >= 0 || isPassed(key)) &&
        members.every(({ required }, i) => !required || order.includes(i))
        ? order
        : undefined;
    };

    const convert: FromData = (value, host, depth) => {
      if (typeof value !== "object" || Array.isArray(value) || depth > maxDepth) return undefined;
      const data = value as Fields;
      const keys = Object.keys(data);
      let i = tag && keys[0] === tag.key.text && data[keys[0]] === tag.value ? 1 : 0;
      for (let m = 0; (i || !tag) && m < names.length && keys[i] === names[m]; m++) i++;
      const order = i === keys.length && i === inTurn.length ? inTurn : match(data, keys, host, depth);
      if (!order) return undefined;
      const target: Fields & SerializationHooks = plan.create();
      if (!plan.isAssignable && !plan.checkAssignable(target))
        return plan.readNew(host.at(data, undefined, depth), target);
      if (!readsOnlyMembers) target.onDeserializing?.(host.reader);
      for (i = 0; i < keys.length; i++) {
        const m = order[i];
        if (m < 0) continue;
        const item = tryFromData(slots[m], data[keys[i]], host, depth + 1);
        if (item !== undefined) target[members[m].field] = item;
        else setMember(target, members[m], members[m].serializer.deserialize(host.at(data, keys[i], depth + 1)));
      }
      if (!readsOnlyMembers) target.onDeserialized?.(host.reader);
      return target;
    };
    const mayBeGenerated = mayGenerate(context) && readsOnlyMembers && !names.includes(undefined);
    return (mayBeGenerated && new HostJsonGenerator(plan, context, slots, maxDepth, convert).fromData()) || convert;
  }
}
