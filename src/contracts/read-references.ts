import { ID_KEY, isEnvelope, readEnvelope, REF_KEY } from "../core/envelope.js";
import { fail, mismatch } from "../core/errors.js";
import { isPlainObject } from "../core/properties.js";
import type { Mark, Reader, ReadReferences } from "../core/reader.js";
import { type Appearance, fits, GRAPH_KEY, SHARED_KEY, type Tracked } from "./appearances.js";

/** Plain data has its shared objects in place, so a deep graph in it is cut into pieces from this depth on. */
const DEFER_FROM = 256;

/** Thrown to stop reading as soon as the container exists. */
const SHELL_MADE = {};

/** Finds the object that each `$ref` stands for. */
export class ReadObjects implements ReadReferences {
  shell: object | undefined = undefined;
  private readonly byId = new Map<unknown, Appearance[]>();
  /** Takes the container that is created next. */
  private waiting: ((value: object) => void) | undefined = undefined;
  private root: Mark;
  private definitions: Map<string, Mark> | undefined = undefined;
  /** While an outermost value is being read: the tasks that fill its deferred objects. */
  private deferred: (() => void)[] | undefined = undefined;
  private postponed: (() => void)[] = [];
  private isInGraph = false;
  private pins = 0;

  constructor(private readonly reader: Reader) {
    this.root = reader.mark();
  }

  adopt(container: object): object {
    const { waiting, shell = container } = this;
    this.waiting = this.shell = undefined;
    waiting?.(shell);
    return shell;
  }

  whenFilled(task: () => void): void {
    if (this.deferred?.length && !this.pins) this.postponed.push(task);
    else task();
  }

  read(serializer: Tracked, target: unknown): unknown {
    const { reader } = this;
    const start = reader.mark();
    const [label, name] = readLabel(reader);
    if (label === SHARED_KEY.text) {
      const value = this.readLabelled(serializer, target, reader.mark(), ...readLabel(reader));
      expectAlone(reader, label, 1);
      return value;
    }
    if (serializer.isOpaque) return this.readLabelled(serializer, target, start);
    if (this.deferred) return this.readLabelled(serializer, target, start, label, name);

    const deferred: (() => void)[] = (this.deferred = []);
    const isGraph = label === GRAPH_KEY.text;
    if (isGraph) Object.assign(this, { isInGraph: true, root: start, definitions: undefined });
    const value = isGraph ? this.read(serializer, target) : this.readLabelled(serializer, target, start, label, name);
    this.finish(deferred);
    if (isGraph) {
      reader.rewind(start);
      reader.skip();
    }
    return value;
  }

  /** Fills the deferred objects, and then runs the hooks: those of the deepest piece first. */
  private finish(deferred: (() => void)[]): void {
    const resume = this.reader.mark();
    const pieces = [this.postponed];
    for (const fill of deferred) {
      pieces.push((this.postponed = []));
      fill();
    }
    this.reader.rewind(resume);
    Object.assign(this, { deferred: undefined, isInGraph: false, postponed: [] });
    for (const piece of pieces.reverse()) for (const task of piece) task();
  }

  private readLabelled(serializer: Tracked, target: unknown, start: Mark, label?: string, name?: string): unknown {
    const { reader } = this;
    const isReference = label === REF_KEY.text;
    if (!isReference) reader.rewind(start);
    const id = name ?? reader.identity();
    const earlier = this.byId.get(id)?.find((appearance) => fits(appearance, serializer));
    if (earlier && !isReference) reader.skip();
    if (earlier) return earlier.value;
    const isTooDeep = typeof id === "object" && reader.depth > DEFER_FROM;
    if (!isReference && !isTooDeep) return this.define(serializer, id, target);

    const { depth } = reader;
    if (!isReference) reader.skip();
    const resume = reader.mark();
    const definition = isReference ? this.definitionOf(name as string) : start;
    reader.rewind(definition);
    // A chain of references that lead ahead nests as real containers do, and is limited like them.
    reader.depth = depth + 1;
    const mayWait = (isTooDeep || this.isInGraph) && !this.pins && !serializer.isOpaque;
    const value = mayWait ? this.defer(serializer, id, target, definition) : this.define(serializer, id, target);
    reader.rewind(resume);
    return value;
  }

  /** Makes the container now, for others to refer to, and fills it when the stack has unwound. */
  private defer(serializer: Tracked, id: unknown, target: unknown, definition: Mark): unknown {
    const { reader, waiting } = this;
    let shell: object | undefined;
    try {
      return this.define(serializer, id, target, (container) => {
        shell = container;
        throw SHELL_MADE;
      });
    } catch (error) {
      if (!shell) throw error;
    }
    this.waiting = waiting;
    this.deferred?.push(() => {
      reader.rewind(definition);
      reader.depth = 1;
      this.shell = shell;
      this.readContent(serializer, id, target);
    });
    return shell;
  }

  private define(serializer: Tracked, id: unknown, target: unknown, onCreated?: (container: object) => void): unknown {
    const outer = this.waiting;
    let isRemembered = false;
    const remember = (value: unknown): void => {
      isRemembered = true;
      if (id !== undefined) this.byId.set(id, (this.byId.get(id) ?? []).concat({ serializer, value, id }));
    };
    this.waiting = serializer.isOpaque ? undefined : (container) => (remember(container), onCreated?.(container));
    this.pins += +serializer.isOpaque;
    const value = this.readContent(serializer, id, target);
    this.pins -= +serializer.isOpaque;
    // Whatever it is: reading a long string again for each reference to it would multiply the memory.
    if (!isRemembered) remember(value);
    this.waiting = outer;
    return value;
  }

  private readContent({ inner }: Tracked, id: unknown, target: unknown): unknown {
    const { reader } = this;
    if (typeof id === "string" && isEnvelope(reader, ID_KEY))
      return readEnvelope(reader, () => inner.deserializeInto(reader, target));
    const value = inner.deserializeInto(reader, target);
    if (typeof id === "string" && isPlainObject(value)) delete value[ID_KEY.text];
    return value;
  }

  /** Where an id is defined: in a member that was skipped, or further on. The input is searched once for all. */
  private definitionOf(id: string): Mark {
    const { reader } = this;
    if (!this.definitions) {
      const definitions = (this.definitions = new Map());
      const search = (): void => {
        const start = reader.mark();
        const kind = reader.peek();
        if (kind === "array") reader.readArray(search);
        else if (kind !== "object") reader.skip();
        else
          reader.readObject((key) =>
            key === ID_KEY.text && isName(reader) ? definitions.set(reader.readName(), start) : search(),
          );
      };
      reader.rewind(this.root);
      search();
    }
    return this.definitions.get(id) ?? mismatch("the $id of an object in the input", id);
  }
}

/** Leaves an object of `count` members after its first, which is this label. */
function expectAlone(reader: Reader, label: string, count: number): void {
  if (reader.hasMember(1, count)) fail("syntax", `An object with ${label} can have no other member`);
}

function isName(reader: Reader): boolean {
  const kind = reader.peek();
  return kind === "string" || kind === "number";
}

/** Reads an object's first key. After `$id` it reads the id too, and after `$ref` also the end of the object. */
function readLabel(reader: Reader): [label?: string, id?: string] {
  if (reader.isResolved || reader.peek() !== "object") return [];
  const count = reader.beginObject();
  if (!reader.hasMember(0, count) || reader.peek() !== "string") return [];
  const label = reader.readKey();
  if (label !== ID_KEY.text && label !== REF_KEY.text) return label === SHARED_KEY.text && count > 1 ? [] : [label];
  if (!isName(reader)) return [];
  const id = reader.readName();
  if (label === REF_KEY.text) expectAlone(reader, label, count);
  return [label, id];
}
