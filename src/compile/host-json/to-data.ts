import { VALUE_KEY } from "../../core/envelope.js";
import { mayBeIndex } from "../../core/key-order.js";
import { type Fields, isPlainObject, setOwn } from "../../core/properties.js";
import type { ObjectPlan, Shape, Variants } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { HostJsonGenerator } from "../generators/host-json.js";
import { mayGenerate } from "../generators/source.js";
import { holdsOnlyMembers, isPlainlyWritten, leadingTag, mayOmit } from "../plans.js";
import { type Convert, Converters, endOfPlainRun, hasPlainNames, type HostSlot, isWellFormed } from "./converter.js";
import { type HostWriting, toData } from "./writing.js";

type ToData = Convert<HostWriting>;

/** The converters from values to what `JSON.stringify` takes. */
export class ToDataConverters extends Converters<HostWriting> {
  protected make(serializer: TypeSerializer, shape: Shape): ToData | undefined {
    const { maxDepth } = this;
    const [first, second] = (shape.parts ?? []).map((part) => this.slot(part));
    switch (shape.kind) {
      case "object":
        return this.object(shape.plan, shape.variants);
      case "union":
        return (value, host, depth) => this.of(shape.variants.select(value))(value, host, depth);
      case "keyedUnion": {
        const slots = shape.parts.map((part) => this.slot(part));
        return (value, host, depth) => {
          const index = shape.indexOf(value);
          return depth > maxDepth ? undefined : [shape.keys[index], toData(slots[index], value, host, depth + 1)];
        };
      }
      case "array":
        return this.array(first);
      case "set": {
        const convert = this.array(first);
        return (value, host, depth) =>
          (value as object).constructor === Set ? convert(Array.from(value as Set<unknown>), host, depth) : undefined;
      }
      case "tuple": {
        const slots = shape.parts.map((part) => this.slot(part));
        return (value, host, depth) =>
          Array.isArray(value) && value.length === slots.length && depth < maxDepth
            ? slots.map((slot, i) => toData(slot, value[i], host, depth + 1))
            : undefined;
      }
      case "record":
        return this.record(second);
      case "map":
        return this.map(first, second);
      case "convert":
        return (value, host, depth) => toData(first, shape.conversion.toWire(value), host, depth);
      case "check":
        // A float32 has to pass once more, after rounding.
        return first.float === "float32"
          ? undefined
          : (value, host, depth) => {
              const data = toData(first, value, host, depth);
              shape.verify(value);
              return data;
            };
      case "enum": {
        const known = new Map<unknown, unknown>();
        return (value, host) => {
          const data = known.get(value) ?? host.scalar(serializer, value);
          if (known.size < shape.entries.length && value) known.set(value, data);
          return data;
        };
      }
      case "leaf":
      case "quantized":
        if (shape.kind === "leaf" && shape.list) {
          const { type } = shape.list;
          const list = this.slot(shape.list.serializer);
          return (value, host, depth) =>
            (value as object).constructor === type && ArrayBuffer.isView(value)
              ? toData(list, Array.from(value as Float64Array), host, depth)
              : undefined;
        }
        return first ? undefined : (value, host) => host.scalar(serializer, value);
    }
    return undefined;
  }

  private array(slot: HostSlot<HostWriting>): ToData {
    const { maxDepth } = this;
    return (value, host, depth) => {
      if (!Array.isArray(value) || value.constructor !== Array || depth > maxDepth) return undefined;
      const { length } = value;
      let i = endOfPlainRun(slot, value, host);
      if (i === length) return value;
      const data = value.slice();
      for (; i < length; i++) data[i] = toData(slot, data[i], host, depth + 1);
      return data;
    };
  }

  private record(slot: HostSlot<HostWriting>): ToData {
    const { maxDepth } = this;
    return (value, host, depth) => {
      const record = value as Fields;
      if (!isPlainObject(record) || VALUE_KEY.text in record || depth > maxDepth) return undefined;
      const keys = Object.keys(record);
      for (let i = 0; i < keys.length; i++) if (!isWellFormed.call(keys[i])) return undefined;
      const items = Object.values(record);
      if (endOfPlainRun(slot, items, host) === items.length) return record;
      let data = record;
      for (let i = 0; i < keys.length; i++) {
        const item = toData(slot, items[i], host, depth + 1);
        if (item !== items[i]) setOwn(data === record ? (data = { ...record }) : data, keys[i], item);
      }
      return data;
    };
  }

  private map(keySlot: HostSlot<HostWriting>, slot: HostSlot<HostWriting>): ToData {
    const { maxDepth } = this;
    const keyKind = keySlot.serializer.shape?.kind;
    return (value, host, depth) => {
      const map = value as Map<unknown, unknown>;
      if (map.constructor !== Map || depth > maxDepth) return undefined;
      const keys = Array.from(map.keys());
      if (keyKind !== "string" && keyKind !== "any")
        return keys.map((key) => [toData(keySlot, key, host, depth + 2), toData(slot, map.get(key), host, depth + 2)]);
      for (const key of keys)
        if (
          typeof key !== "string" ||
          mayBeIndex(key) ||
          key === VALUE_KEY.text ||
          key === "__proto__" ||
          !isWellFormed.call(key)
        )
          return undefined;
      const data: Fields = {};
      for (const key of keys) data[key as string] = toData(slot, map.get(key), host, depth + 1);
      return data;
    };
  }

  private object(plan: ObjectPlan, variants: Variants | undefined): ToData {
    const { context, maxDepth } = this;
    const bySubclass: ToData = (value, host, depth) =>
      variants?.areSeveral && value instanceof plan.class && value.constructor !== plan.class
        ? this.of(variants.select(value))(value, host, depth)
        : undefined;
    if (!isPlainlyWritten(plan) || !hasPlainNames(plan)) return bySubclass;
    const members = plan.members.filter(({ isWritten }) => isWritten);
    const slots = members.map(({ serializer }) => this.slot(serializer));
    const generated =
      mayGenerate(context) && new HostJsonGenerator(plan, context, slots, maxDepth, bySubclass).toData(members);
    if (generated) return generated;
    const tag = leadingTag(plan, false);
    const fields = members.map(({ field }) => field);
    const names = members.map(({ key }) => key.text);
    const hasOptionals = members.some(({ optional }) => optional);
    return (value, host, depth) => {
      if (depth > maxDepth || !holdsOnlyMembers(plan, value)) return bySubclass(value, host, depth);
      const items = hasOptionals ? fields.map((field) => value[field]) : undefined;
      if (
        items?.includes(undefined) &&
        members.some((it, i) => it.optional && items[i] === undefined && !mayOmit(plan, it, false))
      )
        return undefined;
      const data: Fields = {};
      if (tag) data[tag.key.text] = tag.value;
      for (let i = 0; i < fields.length; i++) {
        const item = items ? items[i] : value[fields[i]];
        if (item !== undefined || !members[i].optional) data[names[i]] = toData(slots[i], item, host, depth + 1);
      }
      return data;
    };
  }
}
