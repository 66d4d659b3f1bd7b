import { fail, mismatch, type SerializationError, storageError, toSerializationError } from "../core/errors.js";
import { checkOptions, type OptionRules } from "../core/option-rules.js";
import { TaskQueues } from "../core/task-queues.js";
import type { Untyped } from "../core/type.js";
import { type Contents, isContainer, open, pack } from "./container.js";
import type { EncodeOptions, SaveFormat, SaveInfo } from "./format.js";
import { keysOf, slotOf } from "./slot-keys.js";
import { type Entry, fingerprintOf, StoredSlot, versionOf } from "./slot.js";
import { Pacer, runAtOnce, type Steps } from "./steps.js";
import type { SaveStorage } from "./storage.js";

/** What loading a slot gave. `"recovered"` is the save before the last one, and `error` says what was wrong. */
export type LoadResult<T> =
  | { status: "ok"; value: T; error?: undefined }
  | { status: "recovered"; value: T; error?: SerializationError }
  | { status: "missing"; value?: undefined; error?: undefined }
  | { status: "corrupt" | "too-new"; value?: undefined; error: SerializationError };

/** A slot as a menu shows it. Its state has not been decoded. */
export interface SlotInfo {
  /** Its name. */
  slot: string;
  /** What its checksums and versions say. */
  status: "ok" | "recovered" | "corrupt" | "too-new";
  /** The version of the game's data, if the save is intact. */
  version?: number;
  /** What the save was given to show in a menu, if anything. */
  summary?: Untyped;
}

/** The options of one `save`. */
export interface SaveOptions extends EncodeOptions {
  /** Takes the slot even if it holds a save of a newer version, which is then set aside. */
  force?: boolean;
  /** Waits on no timer, also behind an earlier save: for a game that is being hidden or closed. */
  immediate?: boolean;
}

/** A save that was set aside instead of being overwritten. */
export interface KeptCopy {
  /** The slot that it was set aside from. */
  slot: string;
  /** Its key in the storage. */
  key: string;
  /** In bytes. */
  size: number;
  /** Absent if the copy is damaged. */
  version?: number;
  /** What the save was given to show in a menu, if anything. */
  summary?: Untyped;
}

/** What the stores of one storage share. */
interface Shared {
  readonly queues: TaskQueues;
  readonly pacer: Pacer;
  /** By slot: tells whether the latest immediate save, which has gone ahead of the queue, has landed. */
  readonly ahead: Map<string, Promise<boolean>>;
}

const sharedByStorage = /* @__PURE__ */ new WeakMap<SaveStorage, Shared>();

/** The fingerprints of saves that have failed to load in this run, in any store. */
const failedToLoad = /* @__PURE__ */ new Set<string>();

/** Enough for the current and previous saves of many slots. One that is forgotten is only decoded again. */
const MOST_REMEMBERED = 256;

const SAVE_RULES: OptionRules = { force: "boolean", immediate: "boolean" };

/** Save slots on a storage. Calls on one slot end in the order in which they were made. */
export class SaveStore<T> {
  private readonly shared: Shared;
  /** The fingerprints of saves that this format is known to load. */
  private readonly loadable = new Set<string>();
  /** Slots that an older build may be saving to at the same time. */
  private readonly contested = new Set<string>();

  constructor(
    private readonly format: SaveFormat<T>,
    private readonly storage: SaveStorage,
  ) {
    this.shared = sharedByStorage.get(storage) ?? { queues: new TaskQueues(), pacer: new Pacer(), ahead: new Map() };
    sharedByStorage.set(storage, this.shared);
  }

  /** Captures the state at once, and resolves when it is durable and loads. If it rejects, the old save is whole. */
  async save(slot: string, value: T, options?: SaveOptions): Promise<void> {
    const start = Date.now();
    const { storage } = this;
    const { pacer, ahead } = this.shared;
    checkOptions(options, SAVE_RULES, { compress: "in the SaveFormat", version: "in the SaveFormat" });
    const { pendingPrefix } = keysOf(slot);
    const steps = this.prepare(this.format.capture(value, options));
    const ready = options?.immediate ? runAtOnce(steps) : undefined;
    const landing = ready && storage.writeNow?.(pendingPrefix + this.format.version, ready);
    if (landing)
      ahead.set(
        slot,
        landing.then(
          () => true,
          () => false,
        ),
      );
    const own = ahead.get(slot);
    const saving = this.inTurn(slot, "Cannot save", async () => {
      const bytes = ready ?? (await pacer.run(steps, start));
      // Writing now would put this state over a later one, which may never get its own turn.
      const isOvertaken = (): Promise<boolean> | undefined => (ahead.get(slot) === own ? undefined : ahead.get(slot));
      await this.replace(slot, bytes, options?.force === true, isOvertaken);
    });
    await (ready ? pacer.hurry(saving) : saving);
  }

  /** Rejects only if the storage fails, which says nothing about the save. It never writes. */
  load(slot: string): Promise<LoadResult<T>> {
    return this.inTurn(slot, "Cannot load", () => this.readSlot(slot, (bytes) => this.decode(bytes)));
  }

  /** The slots in order of their names, with their summaries. */
  async list(): Promise<SlotInfo[]> {
    const keys = await this.allKeys();
    const slots = Array.from(new Set(keys.map(slotOf)))
      .filter((slot) => slot !== undefined)
      .sort();
    const infos = await Promise.all(
      slots.map((slot) => this.inTurn(slot, "Cannot list the saves", () => this.describe(slot))),
    );
    return infos.filter((info) => info !== undefined);
  }

  /** Deletes the slot's save and the one before it. Saves that were set aside stay. */
  delete(slot: string): Promise<void> {
    return this.inTurn(slot, "Cannot delete", () => new StoredSlot(this.storage, slot).clear());
  }

  /** The saves that were set aside, of one slot or of all. */
  async listKept(slot?: string): Promise<KeptCopy[]> {
    const copies: KeptCopy[] = [];
    for (const key of (await this.allKeys()).sort()) {
      const owner = slotOf(key);
      if (owner === undefined || owner !== (slot ?? owner) || !key.startsWith(keysOf(owner).keptPrefix)) continue;
      const bytes = await this.inTurn(owner, "Cannot list the saves", () => this.storage.read(key));
      if (bytes) copies.push({ slot: owner, key, size: bytes.length, ...this.infoOf(bytes) });
    }
    return copies;
  }

  /** Makes a kept copy its slot's save again, if it loads by now. The copy stays, and so does the save it replaces. */
  restoreKept(copy: KeptCopy, options?: Pick<SaveOptions, "force">): Promise<void> {
    return this.inTurn(copy.slot, "Cannot restore", async () => {
      const bytes = (await this.storage.read(keptKey(copy))) ?? fail("unsupported", "The kept copy is gone");
      const value = this.decode(bytes);
      await this.replace(copy.slot, isContainer(bytes) ? bytes : this.format.encode(value), options?.force === true);
    });
  }

  /** Removes a kept copy for good. */
  removeKept(copy: KeptCopy): Promise<void> {
    return this.inTurn(copy.slot, "Cannot delete", () => this.storage.remove(keptKey(copy)));
  }

  private async allKeys(): Promise<string[]> {
    await this.shared.queues.idle();
    return this.inTurn("", "Cannot list the saves", () => this.storage.keys());
  }

  private infoOf(bytes: Uint8Array): SaveInfo | undefined {
    try {
      return this.format.readInfo(bytes);
    } catch {
      return undefined;
    }
  }

  private *prepare(contents: Contents): Steps<Uint8Array> {
    this.format.verify(contents);
    yield;
    const bytes = yield* pack(contents);
    yield;
    this.remember(bytes);
    return bytes;
  }

  private remember(bytes: Uint8Array): void {
    if (this.loadable.size >= MOST_REMEMBERED) this.loadable.delete(this.loadable.values().next().value as string);
    this.loadable.add(fingerprintOf(bytes));
  }

  private decode(bytes: Uint8Array): T {
    try {
      const value = this.format.decode(bytes);
      this.remember(bytes);
      return value;
    } catch (error) {
      if ((error as SerializationError).code !== "too-new") failedToLoad.add(fingerprintOf(bytes));
      throw error;
    }
  }

  private inTurn<R>(slot: string, what: string, task: () => Promise<R>): Promise<R> {
    return this.shared.queues.run(slot, task).catch((error) => Promise.reject(storageError(error, what)));
  }

  private async readSlot<R>(slot: string, read: (bytes: Uint8Array) => R): Promise<LoadResult<R>> {
    const stored = new StoredSlot(this.storage, slot);
    let error: SerializationError | undefined;
    for (const { key, bytes } of (await stored.read()).saves) {
      try {
        const value = read(bytes);
        return error || key === stored.keys.previous ? { status: "recovered", value, error } : { status: "ok", value };
      } catch (thrown) {
        const failure = toSerializationError(thrown);
        // Falling back to an older save would invite the player to go on from there, and lose the newer one.
        if (failure.code === "too-new") return { status: "too-new", error: failure };
        error ??= failure;
      }
    }
    return error ? { status: "corrupt", error } : { status: "missing" };
  }

  private async describe(slot: string): Promise<SlotInfo | undefined> {
    const { format } = this;
    let info = {};
    const { status } = await this.readSlot(slot, (bytes) => {
      // A bare file has no checksum, so only decoding it can tell.
      if (!isContainer(bytes)) return void format.decode(bytes);
      const found = format.readInfo(bytes);
      if (found.version > format.version) info = found;
      format.checkVersion(found.version);
      info = found;
    });
    return status === "missing" ? undefined : { slot, status, ...info };
  }

  /** Whether the save is good by now, as far as is known. `version` is what `versionOf` gave for it. */
  private loads(bytes: Uint8Array, version: number): boolean {
    if (isNaN(version)) return false;
    const fingerprint = fingerprintOf(bytes);
    try {
      this.format.checkVersion(version);
      if (failedToLoad.has(fingerprint) || (!this.loadable.has(fingerprint) && this.format.isVerifying))
        this.decode(bytes);
      return true;
    } catch {
      return false;
    }
  }

  private async replace(
    name: string,
    bytes: Uint8Array,
    force: boolean,
    isOvertaken?: () => Promise<boolean> | undefined,
  ): Promise<void> {
    const { version } = this.format;
    const slot = new StoredSlot(this.storage, name);
    const contents = await slot.read();
    if (await isOvertaken?.()) return;
    const isOwn = (save: Entry): boolean =>
      save.key.startsWith(slot.keys.pendingPrefix) && fingerprintOf(save.bytes) === fingerprintOf(bytes);
    const saves = contents.saves.filter((save) => !isOwn(save));
    const versions = saves.map((save) => versionOf(save.bytes));
    const newest = versions.findIndex((found) => !isNaN(found));
    if (!force && versions[newest] > version) this.format.checkVersion(open(saves[newest].bytes).version);
    const good = saves.filter((save, i) => this.loads(save.bytes, versions[i]));
    const unloadable = saves.filter((save) => !good.includes(save));
    // The game may have started afresh when such a save failed, so it is kept though it loads by now.
    for (const save of good)
      if (failedToLoad.has(fingerprintOf(save.bytes)) && !(await slot.keepCopy(save))) unloadable.push(save);
    const last = good.find((save) => !unloadable.includes(save));
    await slot.write(bytes, contents, last, unloadable.concat(contents.overtaken.filter((save) => !isOwn(save))));

    // An older build that has read the slot by now may still write over it, and not every storage has locks.
    if (saves.length ? versions.some((found) => found < version) : version > 1) this.contested.add(name);
    if (!this.contested.has(name)) return;
    // The save itself has landed, so a want of room for its spare is no failure.
    await this.storage.write(slot.keys.sparePrefix + versionOf(bytes), bytes).catch(() => undefined);
  }
}

function keptKey({ slot, key }: KeptCopy): string {
  return key?.startsWith(keysOf(slot).keptPrefix) ? key : mismatch("a copy from listKept", key);
}
