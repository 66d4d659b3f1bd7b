import type { SerializationContext } from "../../core/context.js";
import { failOnDepth } from "../../core/reader.js";
import type { ObjectPlan } from "../../core/shape.js";
import type { TypeSerializer } from "../../core/type-serializer.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import type { MsgPackWriter } from "../../msgpack/writer.js";
import type { Rules } from "./rules.js";

// Both ends keep a shadow of the state: a tree of nodes, each stamped with the pass in which it last changed.

/** One value of the state. */
export class Node {
  /** What its form keeps: a primitive, bytes, or the nodes inside it. It is replaced, never changed. */
  value: unknown = undefined;
  /** The last pass in which it, or anything inside it, changed. */
  stamp: number;
  /** The game's own value: the server's, or the replica's. */
  source: unknown = undefined;

  constructor(
    readonly form: Form,
    readonly born: number,
  ) {
    this.stamp = born;
  }
}

/** A node that is an object or a container, or an element of one. */
export class Branch extends Node {
  /** What a quick check saw last. */
  numbers: number[] = NONE;
  others: unknown[] = NONE;
  /** The members that a quick check or a packet has flagged, and that have not been dealt with. */
  dirty = 0;
  /** The members that changed in the pass `lastChangedAt`, and the stamp before that. */
  lastChanged = 0;
  lastChangedAt = 0;
  earlierStamp = 0;
  /** As an element: its number on the wire, what it is matched by, and the pass that last added, moved or removed it. */
  uid = 0;
  key: unknown = undefined;
  keyBytes: Uint8Array | undefined = undefined;
  placedAt = 0;
  /** By view: the pass that showed it, or minus the pass that hid it. The same for each restricted member. */
  marks: number[] | undefined = undefined;
  memberMarks: number[][] | undefined = undefined;
  /** Its stamp in the view that was looked through last. */
  seen = 0;
  /** Its last encoding as words, which holds for one stamp and a range of baselines. */
  cached: { words: number[]; size: number; stamp: number; from: number; to: number } | undefined = undefined;
}

const NONE: never[] = [];

/** Every member, as a mask. */
export const ALL = -1;

/** One walk that changes a shadow. If it fails, it is undone. */
export class Pass {
  depth = 0;
  private logged = 0;

  constructor(
    readonly now: number,
    /** Room for what to undo, which one pass leaves to the next. */
    private readonly log: unknown[],
    /** Whether quick checks are not to be trusted, since the last pass failed. */
    readonly isThorough: boolean = false,
  ) {}

  change(node: Node, value: unknown): void {
    const { log } = this;
    if (node.born !== this.now) {
      log[this.logged++] = node;
      log[this.logged++] = node.value;
      log[this.logged++] = node.stamp;
    }
    node.value = value;
    node.stamp = this.now;
  }

  undo(): void {
    const { log } = this;
    for (let i = this.logged - 3; i >= 0; i -= 3)
      Object.assign(log[i] as Node, { value: log[i + 1], stamp: log[i + 2] });
  }
}

/** What has happened to one object of a replica. */
export interface Happening {
  readonly plan: ObjectPlan;
  readonly target: unknown;
  readonly members?: string[];
}

/** The reading of one packet, and the update of the replica after it. */
export class Intake extends Pass {
  readonly added: Happening[] = [];
  readonly changed: Happening[] = [];
  readonly removed: Happening[] = [];
  /** Whether the packet is of another sender than the shadow, whose elements have other numbers. */
  isRestart = false;
  /** The nodes that have left the shadow. */
  readonly dropped: Node[] = [];

  constructor(
    now: number,
    log: unknown[],
    readonly reader: MsgPackReader,
    /** How many states the receiver is behind the packet. */
    readonly behind: number,
    readonly wantsChanges: boolean,
  ) {
    super(now, log);
  }
}

/** What one client may see. */
export interface View {
  readonly client: unknown;
  /** Its index in marks. */
  readonly index: number;
  /** The first and the last state that it was looked through for. */
  first: number;
  last: number;
}

/** The writing of one packet. */
export class Output {
  /** The baselines that would give the same bytes as have been written since these were reset. */
  from = 0;
  to: number;
  /** Whether an element's bytes are being kept for other packets. */
  isCaching = false;

  constructor(
    readonly writer: MsgPackWriter,
    readonly now: number,
    readonly view: View | undefined,
  ) {
    this.to = now + 1;
  }

  isAfter(stamp: number, base: number): boolean {
    if (stamp <= base) this.from = stamp > this.from ? stamp : this.from;
    else if (base && stamp < this.to) this.to = stamp;
    return stamp > base;
  }

  stampOf(node: Node): number {
    return this.view && node.form.isGuarded ? (node as Branch).seen : node.stamp;
  }
}

/** Tells which members of an object differ from what it saw last, as a mask, and remembers them. */
export type QuickCheck = (value: object, node: Branch, checksKeys: boolean) => number;

/** One kind of value, on both ends. docs/networking.md has the bytes of each. */
export abstract class Form {
  /** What announces a new value of this form; empty where a place has only one. */
  prefix: number[] = [];
  /** Whether even a change to a value has the prefix. */
  isAlwaysWhole = false;
  /** Whether a rule may hide something inside it. */
  isGuarded = false;
  /** Of an object. */
  plan: ObjectPlan | undefined = undefined;
  quick: QuickCheck | undefined = undefined;

  /** Brings the sender's node up to date. `members` says which of an object's may have changed. */
  abstract scan(node: Node, value: unknown, pass: Pass, members: number): void;

  /** Writes what has changed since `base`; with 0, everything. It begins with an even byte, unless always whole. */
  abstract write(node: Node, out: Output, base: number): void;

  /** Reads that into the receiver's node. */
  abstract read(node: Node, intake: Intake, isWhole: boolean): void;

  /** Makes the replica's value equal to the node, whatever the game has done to it, and returns it. */
  abstract sync(node: Node, intake: Intake): unknown;

  /** For a guarded form: applies the rules for a client, and sets `seen`. */
  look(_node: Branch, _view: View, _now: number, _base: number): void {}

  /** The nodes inside one. */
  children(_node: Node): readonly Node[] {
    return [];
  }

  /** Whether the replica may keep this value of its own, and have it filled. */
  canAdopt(_value: unknown): boolean {
    return false;
  }
}

/** Where a value of one declared type stands. */
export interface Place {
  scan(node: Node | undefined, value: unknown, pass: Pass, isElement?: boolean): Node;
  write(node: Node, out: Output, base: number): void;
  read(node: Node | undefined, intake: Intake, isElement?: boolean): Node;
}

/** What the forms of one sender or receiver share. */
export interface Shared {
  readonly context: SerializationContext;
  readonly rules: Rules;
  nextUid: number;
  placeOf(serializer: TypeSerializer): Place;
  /** A value's bytes, valid until the next call. */
  encode(serializer: TypeSerializer, value: unknown): Uint8Array;
}

/** Counts one more level of nesting. The caller takes it back. */
export function goDeeper(pass: Pass, { context }: Shared): void {
  const { maxDepth } = context.options.limits;
  if (++pass.depth > maxDepth) failOnDepth(maxDepth);
}
