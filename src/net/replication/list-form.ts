import { at } from "../../core/errors.js";
import { comparableId } from "../../core/matching.js";
import { type Fields, isObject, isReusable } from "../../core/properties.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import { failToFit, readByte, readVarint } from "../patch-io.js";
import { type Container, isSameList, matchElements, unmoved } from "./containers.js";
import { AbsentForm } from "./leaf-forms.js";
import { type Elements, ListViews } from "./list-views.js";
import { LONGEST_HISTORY, writeElement, writeStructure } from "./list-writing.js";
import {
  Branch,
  Form,
  goDeeper,
  type Intake,
  type Node,
  type Output,
  type Pass,
  type Place,
  type Shared,
  type View,
} from "./node.js";
import { Rules } from "./rules.js";

const EMPTY: Elements = { elements: [], gone: [], reshapedAt: 0 };

/** An array of objects, a tuple, a set, a map or a record. Each element has a number, so that it keeps its identity. */
export class ListForm extends Form {
  override isGuarded = true;
  private places: Place[] | undefined = undefined;
  private readonly views: ListViews;

  constructor(
    private readonly container: Container,
    /** The serializer of the elements; for a tuple, of each. */
    private readonly parts: readonly TypeSerializer[],
    private readonly keys: TypeSerializer | undefined,
    private readonly shared: Shared,
    private readonly check: (value: unknown) => void,
    private readonly isTuple: boolean = false,
  ) {
    super();
    this.views = new ListViews(isTuple ? new Rules() : shared.rules);
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    const { container } = this;
    if (!container.fits(value)) this.check(value);
    const items = container.itemsOf(value);
    const keys = container.keysOf?.(value);
    const before = (node.value as Elements | undefined) ?? EMPTY;
    const old = before.elements;
    let next: Branch[] | undefined;
    let hasChanged = before === EMPTY;
    let i = 0;
    goDeeper(pass, this.shared);
    try {
      // Nearly always, each element is where it was.
      for (const common = Math.min(items.length, old.length); i < common; i++) {
        const element = old[i];
        const item = items[i];
        // An id is a member, so the same object with no change is the same element.
        const quick = item === element.source && !keys && !pass.isThorough ? element.form.quick : undefined;
        if (quick !== undefined && (element.dirty |= quick(item as object, element, true)) === 0) continue;
        const key = this.keyOf(item, keys, i);
        if (key !== element.key || (key === undefined && item !== element.source && !this.isTuple)) break;
        const scanned = this.placeAt(i).scan(element, item, pass, true) as Branch;
        if (scanned !== element) (next ??= old.slice())[i] = this.enrol(scanned, key, keys, i, pass);
        hasChanged ||= scanned.stamp === pass.now;
      }
      if (i < items.length || i < old.length) {
        const from = i;
        const ids = Array.from(items, (item, index) => this.keyOf(item, keys, (i = index)));
        const sources = matchElements(old, Array.from(items), ids, from);
        const isUnmoved = unmoved(sources);
        next = (next ?? old).slice(0, from);
        for (i = from; i < items.length; i++) {
          const element: Branch | undefined = old[sources[i]];
          const scanned = (next[i] = this.placeAt(i).scan(element, items[i], pass, true) as Branch);
          if (scanned !== element) this.enrol(scanned, ids[i], keys, i, pass);
          else if (!isUnmoved[i]) scanned.placedAt = pass.now;
          hasChanged ||= scanned.stamp === pass.now;
        }
      }
    } catch (error) {
      throw at(error, typeof keys?.[i] === "string" ? (keys[i] as string) : i, value);
    }
    pass.depth--;
    if (next && !isSameList(next, old)) pass.change(node, reshaped(before, next, pass.now));
    else if (hasChanged) pass.change(node, before === EMPTY ? { ...EMPTY } : before);
  }

  override look(node: Branch, view: View, now: number, base: number): void {
    this.views.look(node, view, now, base);
  }

  write(node: Node, out: Output, base: number): void {
    const { view, writer } = out;
    const all = node.value as Elements;
    const sight = view && this.views.sightOf(node, view);
    const elements = sight?.shown ?? all.elements;
    const index = view ? view.index : -1;
    const hasEntered = !!sight && sight.reshapedAt > base;
    if (!base || out.isAfter((sight ?? all).reshapedAt, base)) {
      const left = base ? (sight?.left ?? all.gone.filter(({ placedAt }) => out.isAfter(placedAt, base))) : [];
      writer.writeByte(2);
      writeStructure(
        out,
        left,
        elements,
        ({ placedAt, marks }) => out.isAfter(placedAt, base) || (!!sight && !!marks && marks[index] > base),
      );
    } else writer.writeByte(0);
    for (let i = 0, next = 0; i < elements.length; i++) {
      const element = elements[i];
      if (!hasEntered && !(view && element.form.isGuarded) && !out.isAfter(element.stamp, base)) continue;
      const shownAt = hasEntered && element.marks ? element.marks[index] : 0;
      const stamp = Math.max(shownAt, out.stampOf(element));
      if (!out.isAfter(stamp, base)) continue;
      writeElement(this.placeAt(i), element, out, shownAt > base ? 0 : base, i - next, base && stamp);
      next = i + 1;
    }
    writer.writeByte(0);
  }

  read(node: Node, intake: Intake, isWhole: boolean): void {
    const { reader } = intake;
    const old = (node.value as Branch[] | undefined) ?? [];
    const head = readByte(reader);
    if (head !== 2 && (head || isWhole)) failToFit();
    let elements = head ? this.readStructure(old, intake, isWhole) : old;
    let hasChanged = !node.value;
    let i = -1;
    goDeeper(intake, this.shared);
    for (let step = readVarint(reader); step; step = readVarint(reader)) {
      i += Math.ceil(step / 2);
      const element = elements[i] ?? failToFit();
      if (step % 2 === 0) {
        const age = readByte(reader);
        const size = readVarint(reader);
        if (age >= intake.behind) {
          reader.take(size);
          continue;
        }
      }
      const isNew = element.form === UNREAD;
      try {
        const read = this.placeAt(i).read(isNew ? undefined : element, intake, true) as Branch;
        if (read !== element) {
          if (elements === old) elements = old.slice();
          elements[i] = Object.assign(read, { uid: element.uid, key: element.key });
        }
        hasChanged ||= read.stamp === intake.now;
      } catch (error) {
        throw at(error, typeof element.key === "string" ? element.key : i);
      }
    }
    intake.depth--;
    if (
      head &&
      (elements.some(({ form }) => form === UNREAD) || (this.isTuple && elements.length !== this.parts.length))
    )
      failToFit();
    if (hasChanged || (elements !== old && !isSameList(elements, old))) intake.change(node, elements);
  }

  sync(node: Node, intake: Intake): unknown {
    const elements = node.value as Branch[];
    const { container } = this;
    const held = container.keysOf || container.isSet ? undefined : (node.source as unknown[] | undefined);
    let isSame = held?.length === elements.length;
    for (let i = 0; i < elements.length; i++) {
      const element = elements[i];
      const { quick } = element.form;
      let item = element.source;
      if (
        element.dirty !== 0 ||
        quick === undefined ||
        item === undefined ||
        (element.dirty = quick(item as object, element, false)) !== 0
      )
        item = element.source = element.form.sync(element, intake);
      isSame &&= item === (held as unknown[])[i];
    }
    if (isSame) return held;
    return (node.source = container.fill(
      node.source,
      elements.map(({ source }) => source),
      elements.map(({ key }) => key),
    ));
  }

  override children(node: Node): readonly Node[] {
    return node.value as Branch[];
  }

  override canAdopt(value: unknown): boolean {
    return isReusable(value) && this.container.fits(value);
  }

  private placeAt(index: number): Place {
    return (
      (this.places ??= this.parts.map((part) => this.shared.placeOf(part)))[this.isTuple ? index : 0] ?? failToFit()
    );
  }

  /** What an item is matched by, if anything. A prefix keeps a string apart from the bytes of an object. */
  private keyOf(item: unknown, keys: readonly unknown[] | undefined, index: number): unknown {
    const { id, isSet } = this.container;
    if (id !== undefined) return isObject(item) ? comparableId((item as Fields)[id]) : undefined;
    if (!keys) return isSet && !isObject(item) ? String(item) + typeof item : undefined;
    const key = keys[index];
    if (isObject(key)) return this.shared.encode(this.keys as TypeSerializer, key).join();
    return typeof key === "number" && key === key ? key : typeof key + String(key);
  }

  private enrol(
    element: Branch,
    key: unknown,
    keys: readonly unknown[] | undefined,
    index: number,
    pass: Pass,
  ): Branch {
    const { shared } = this;
    element.uid = ++shared.nextUid;
    element.key = key;
    element.placedAt = pass.now;
    if (keys) {
      shared.rules.refuseInside(this.keys as TypeSerializer, keys[index]);
      element.keyBytes = shared.encode(this.keys as TypeSerializer, keys[index]).slice();
    }
    return element;
  }

  /** The elements in their new order. Those that have not been placed anew keep theirs. */
  private readStructure(old: readonly Branch[], intake: Intake, isWhole: boolean): Branch[] {
    const { reader } = intake;
    const left = new Set<number>();
    for (let count = readVarint(reader) / 2; count > 0; count--) left.add(readVarint(reader));
    const placed = new Map<number, Branch>();
    const elements: Branch[] = [];
    const indices: number[] = [];
    for (let step = readVarint(reader), index = -1, uid = 0; step; step = readVarint(reader)) {
      uid = step % 2 ? uid + 1 : readVarint(reader);
      if (placed.has(uid)) failToFit();
      indices.push((index += Math.ceil(step / 2)));
      placed.set(uid, Object.assign(new Branch(UNREAD, intake.now), { uid, key: this.keys?.deserialize(reader) }));
    }
    const rest = old.filter((element) => {
      if (placed.has(element.uid) && !intake.isRestart) return !placed.set(element.uid, element);
      return !((isWhole || left.has(element.uid)) && intake.dropped.push(element));
    });
    let next = 0;
    Array.from(placed.values()).forEach((element, i) => {
      while (elements.length < indices[i]) elements.push(rest[next++] ?? failToFit());
      elements.push(element);
    });
    return elements.concat(rest.slice(next));
  }
}

/** The form of an element that has been placed, and whose value is still to come. */
const UNREAD: Form = /* @__PURE__ */ new AbsentForm();

function reshaped({ elements, gone }: Elements, next: readonly Branch[], now: number): Elements {
  const staying = new Set(next);
  // Only its number and its marks are kept, so that the game's object can be collected.
  const left = elements
    .filter((element) => !staying.has(element))
    .map(({ uid, marks }) => Object.assign(new Branch(UNREAD, now), { uid, marks, placedAt: now }));
  return {
    elements: next,
    gone: gone.filter(({ placedAt }) => now - placedAt <= LONGEST_HISTORY).concat(left),
    reshapedAt: now,
  };
}
