import { type BinaryInput, toBytes } from "../../core/bytes.js";
import { finishError } from "../../core/errors.js";
import type { Type } from "../../core/type.js";
import { MsgPackReader } from "../../msgpack/reader.js";
import { failToFit, unseal } from "../patch-io.js";
import { Epochs } from "./epochs.js";
import { FirstFormatDecoder } from "./first-format.js";
import { Intake, type Node, type Place } from "./node.js";
import { isFirstFormat, readHeader } from "./packet.js";
import { Shadow } from "./places.js";
import { Subject } from "./rules.js";
import { type ReplicationOptions, splitOptions } from "./sender.js";

type EventName = "removed" | "added" | "changed";

interface Listener {
  readonly event: EventName;
  readonly subject: Subject;
  call(target: unknown, members: string[]): unknown;
}

/** Follows a {@link ReplicationSender}. */
export class ReplicationReceiver<T> {
  /** The replica, once a state has arrived. It is changed in place, and its objects keep their identity. */
  state: T | undefined = undefined;
  /** The number of the state that `state` has. */
  sequence = 0;
  /** What to send back for `sender.acknowledge`: `sequence`, or 0 while a full state is needed. */
  acknowledgement = 0;
  private readonly shadow: Shadow;
  private readonly reader: MsgPackReader;
  private readonly place: Place;
  private readonly epochs = new Epochs();
  private root: Node | undefined = undefined;
  private passes = 0;
  private readonly log: unknown[] = [];
  private listeners: readonly Listener[] = [];
  private firstFormat: FirstFormatDecoder<T> | undefined = undefined;

  constructor(
    private readonly type: Type<T>,
    private readonly options?: ReplicationOptions,
  ) {
    this.shadow = new Shadow(splitOptions(options)[1]);
    this.reader = new MsgPackReader(this.shadow.context);
    this.place = this.shadow.placeOf(this.shadow.context.serializerFor(type));
  }

  /** Calls back for each object of this type that enters the replica. Returns a function that stops that. */
  onAdd<E>(type: Type<E>, listener: (added: E) => unknown): () => void {
    return this.listen("added", type, listener);
  }

  /** Calls back for each object of this type that leaves the replica, also inside another. */
  onRemove<E>(type: Type<E>, listener: (removed: E) => unknown): () => void {
    return this.listen("removed", type, listener);
  }

  /** Calls back for each object of this type that a packet has changed, with the names of its changed members. */
  onChange<E>(type: Type<E>, listener: (changed: E, members: (keyof E & string)[]) => unknown): () => void {
    return this.listen("changed", type, listener);
  }

  /** Returns whether the packet moved the state on. A damaged one throws, and changes nothing. */
  receive(packet: BinaryInput): boolean {
    const bytes = toBytes(packet);
    const intake = isFirstFormat(bytes) ? this.takeFirstFormat(bytes) : this.take(bytes);
    if (intake && this.listeners.length) this.announce(intake);
    return !!intake;
  }

  private listen(event: EventName, type: Type, call: (target: never, members: never) => unknown): () => void {
    const listener = { event, subject: new Subject(type, this.shadow.context), call } as Listener;
    this.listeners = this.listeners.concat(listener);
    return () => void (this.listeners = this.listeners.filter((other) => other !== listener));
  }

  private take(bytes: Uint8Array): Intake | undefined {
    const { reader, epochs } = this;
    try {
      reader.reset(bytes);
      const header = readHeader(reader);
      const { epoch, sequence, base } = header;
      const isRestart = epoch !== epochs.current;
      if (!epochs.accepts(header) || (!isRestart && sequence <= this.sequence)) return undefined;
      if (base > (isRestart ? 0 : this.sequence)) return void (this.acknowledgement = 0);
      const intake = this.read(isRestart ? Infinity : sequence - this.sequence, isRestart);
      if (isRestart) epochs.follow(epoch, this.sequence);
      this.firstFormat = undefined;
      return this.commit(intake, sequence);
    } catch (error) {
      throw finishError(error);
    } finally {
      reader.release();
    }
  }

  private takeFirstFormat(bytes: Uint8Array): Intake | undefined {
    // A sender of today's format has taken over. The checksum still tells a late packet from a damaged one.
    if (this.epochs.current !== undefined) return void unseal(bytes);
    const decoder = (this.firstFormat ??= new FirstFormatDecoder(this.type, ...splitOptions(this.options)));
    const [sequence, state] = decoder.decode(bytes, this.sequence);
    if (sequence > this.sequence && !state) this.acknowledgement = 0;
    if (!state) return undefined;
    const { relay } = decoder;
    try {
      relay.update(state[0]);
      this.reader.reset(relay.packetFor(0));
      readHeader(this.reader);
      const intake = this.read(Infinity, false);
      relay.acknowledge(0, relay.sequence);
      return this.commit(intake, sequence);
    } catch (error) {
      throw finishError(error);
    }
  }

  /** Reads the body into the shadow, all or nothing. */
  private read(behind: number, isRestart: boolean): Intake {
    const { reader, root } = this;
    const intake = new Intake(
      ++this.passes,
      this.log,
      reader,
      behind,
      this.listeners.some(({ event }) => event === "changed"),
    );
    intake.isRestart = isRestart;
    try {
      const next = reader.isAtEnd() ? (!isRestart && root) || failToFit() : this.place.read(root, intake);
      reader.expectEnd();
      this.root = next;
      return intake;
    } catch (error) {
      intake.undo();
      throw error;
    }
  }

  private commit(intake: Intake, sequence: number): Intake {
    const root = this.root as Node;
    this.sequence = this.acknowledgement = sequence;
    for (const pending = intake.dropped; pending.length;) {
      const node = pending.pop() as Node;
      const { plan } = node.form;
      if (plan && node.source) intake.removed.push({ plan, target: node.source });
      for (const child of node.form.children(node)) pending.push(child);
    }
    this.state = root.form.sync(root, intake) as T;
    return intake;
  }

  /** A listener that throws does not keep the others from their turn. The first such error is thrown at the end. */
  private announce(intake: Intake): void {
    const errors: unknown[] = [];
    for (const event of ["removed", "added", "changed"] as const) {
      const listeners = this.listeners.filter((listener) => listener.event === event);
      for (const { plan, target, members } of listeners.length ? intake[event] : [])
        for (const listener of listeners) {
          try {
            if (listener.subject.includes(plan, target) && this.listeners.includes(listener))
              listener.call(target, members as string[]);
          } catch (error) {
            errors.push(error);
          }
        }
    }
    if (errors.length) throw errors[0];
  }
}
