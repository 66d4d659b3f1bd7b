import type { OwnedBytes } from "../../core/bytes.js";
import { fail, finishError, mismatch, outOfRange } from "../../core/errors.js";
import type { SerializationOptions } from "../../core/options.js";
import type { Type } from "../../core/type.js";
import { MsgPackWriter } from "../../msgpack/writer.js";
import { newEpoch } from "./epochs.js";
import { LONGEST_HISTORY } from "./list-writing.js";
import { type Branch, type Node, Output, Pass, type Place, type View } from "./node.js";
import { sealPacket, writeHeader } from "./packet.js";
import { Shadow } from "./places.js";
import { Subject, type ViewRule } from "./rules.js";

/** The options of a sender and of its receivers, which should be the same. */
export interface ReplicationOptions extends SerializationOptions {
  /** How many states a client may lag, from 1 to 255, before it gets a full state. Default 32. */
  history?: number;
}

/** The `history` of these options, and the rest of them. */
export function splitOptions({ history = 32, ...options }: ReplicationOptions = {}): [
  history: number,
  options: SerializationOptions,
] {
  return [
    history >= 1 && history === (history & LONGEST_HISTORY)
      ? history
      : outOfRange("a history of 1 to 255 states", history),
    options,
  ];
}

/** Sends a changing state to many clients over a link that may lose, repeat and reorder packets. */
export class ReplicationSender<T, Client = unknown> {
  /** The number of the latest state; 0 before the first. */
  sequence = 0;
  private readonly history: number;
  private readonly shadow: Shadow;
  private readonly writer: MsgPackWriter;
  private readonly place: Place;
  private root: Node | undefined = undefined;
  private epoch = 0;
  private readonly log: unknown[] = [];
  private isThorough = false;
  /** No earlier state may be a baseline: it was sent under other rules. */
  private oldestBase = 1;
  private readonly acknowledged = new Map<Client, number>();
  private readonly views = new Map<Client, View>();
  private readonly freeViews: number[] = [];
  /** The latest state's packets, by their baseline. */
  private readonly packets = new Map<number, OwnedBytes>();
  /** Their bodies, each with the baselines that it serves: where all has just changed, one serves them all. */
  private bodies: { from: number; to: number; bytes: Uint8Array }[] = [];

  constructor(type: Type<T>, options?: ReplicationOptions) {
    const [history, rest] = splitOptions(options);
    this.history = history;
    this.shadow = new Shadow(rest);
    this.writer = new MsgPackWriter(this.shadow.context);
    this.place = this.shadow.placeOf(this.shadow.context.serializerFor(type));
  }

  /** Keeps the elements of lists, sets and maps that are of this type from each client for whom the rule fails. */
  restrict<E>(type: Type<E>, rule: (element: E, client: Client) => unknown): this;
  /** Keeps one member of this type from each client for whom the rule fails. That client has its default. */
  restrict<E>(type: Type<E>, member: keyof E & string, rule: (owner: E, client: Client) => unknown): this;
  restrict(type: Type, first: unknown, second?: unknown): this {
    const { context, rules, objectForms } = this.shadow;
    const subject = new Subject(type, context);
    const [field, test] = typeof first === "string" ? [first, second] : [undefined, first];
    if (typeof test !== "function") mismatch("a rule", test, "unsupported");
    if (subject.plan?.isMath && field !== undefined)
      fail("unsupported", "A vector is shown whole; restrict the member that holds it");
    if (field !== undefined && !subject.plan?.members.some((member) => member.field === field))
      mismatch("the name of a stored member", field, "unsupported");
    rules.all.push({ subject, field, test: test as ViewRule["test"] });
    for (const form of objectForms) form.takeRules();
    this.oldestBase = this.sequence + 1;
    this.views.forEach((view) => (view.last = 0));
    this.isThorough = true;
    return this;
  }

  /** Captures the state, usually once per tick. Returns its sequence number. If it throws, the last state stands. */
  update(state: T): number {
    const pass = new Pass(this.sequence + 1, this.log, this.isThorough);
    try {
      this.root = this.place.scan(this.root, state, pass);
      this.isThorough = false;
    } catch (error) {
      pass.undo();
      this.isThorough = true;
      throw finishError(error);
    }
    if (!this.sequence) this.epoch = newEpoch();
    this.packets.clear();
    this.bodies = [];
    return ++this.sequence;
  }

  /** The packet that brings a client up to date. Clients may get the same array, so do not change it. */
  packetFor(client: Client): OwnedBytes {
    const view = this.viewOf(client);
    const acknowledged = this.acknowledged.get(client) ?? 0;
    const base =
      acknowledged >= Math.max(this.sequence - this.history, this.oldestBase, view?.first ?? 0) ? acknowledged : 0;
    if (view) return this.encode(base, view);
    let packet = this.packets.get(base);
    if (!packet) this.packets.set(base, (packet = this.encode(base, undefined)));
    return packet;
  }

  /** Takes a client's `receiver.acknowledgement`. One that is stale or impossible is ignored; 0 asks for a full state. */
  acknowledge(client: Client, sequence: number): void {
    if (sequence === 0) this.acknowledged.delete(client);
    else if (Number.isInteger(sequence) && sequence <= this.sequence && sequence > (this.acknowledged.get(client) ?? 0))
      this.acknowledged.set(client, sequence);
  }

  /** Forgets a client that has left. */
  remove(client: Client): void {
    const view = this.views.get(client);
    if (view) this.freeViews.push(view.index);
    this.views.delete(client);
    this.acknowledged.delete(client);
  }

  private viewOf(client: Client): View | undefined {
    const { views } = this;
    if (!this.shadow.rules.all.length) return undefined;
    if (!views.has(client))
      views.set(client, { client, index: this.freeViews.pop() ?? views.size, first: this.sequence, last: 0 });
    return views.get(client);
  }

  private encode(base: number, view: View | undefined): OwnedBytes {
    const { writer, sequence, epoch } = this;
    const root = this.root ?? fail("unsupported", "There is no state to send; call update first");
    if (view && this.oldestBase > sequence)
      fail("unsupported", "A rule has been added since the state was captured; call update first");
    try {
      const out = new Output(writer, sequence, view);
      if (view && root.form.isGuarded) root.form.look(root as Branch, view, sequence, base);
      if (view) view.last = sequence;
      writeHeader(writer, { epoch, sequence, base });
      const start = writer.pos;
      const body = view ? undefined : this.bodies.find(({ from, to }) => base >= from && base < to);
      if (body) writer.append(body.bytes);
      else if (out.isAfter(out.stampOf(root), base)) this.place.write(root, out, base);
      sealPacket(writer.bytes, writer.view, writer.pos);
      const packet = writer.toBytes();
      if (base && !view && !body && out.to - out.from > 1)
        this.bodies.push({ from: out.from || 1, to: out.to, bytes: packet.subarray(start) });
      return packet;
    } catch (error) {
      throw finishError(error);
    } finally {
      writer.reset();
    }
  }
}
