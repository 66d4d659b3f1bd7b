import { crc32 } from "../core/crc32.js";
import { type SerializationError, storageError, toSerializationError } from "../core/errors.js";
import { TaskQueues } from "../core/task-queues.js";
import type { Untyped } from "../core/type.js";
import { CHECKSUM_SIZE, isContainer, open, pack } from "./container.js";
import type { EncodeOptions, SaveFormat } from "./format.js";
import { keysOf, type SlotKeys, slotOf } from "./slot-keys.js";
import { runInSlices } from "./steps.js";
import type { SaveStorage } from "./storage.js";

/** What loading a slot gave. `"recovered"` is the save before the last one, and `error` says what was wrong. */
export type LoadResult<T> =
  | { status: "ok"; value: T; error?: undefined }
  | { status: "recovered"; value: T; error?: SerializationError }
  | { status: "missing"; value?: undefined; error?: undefined }
  | { status: "corrupt" | "too-new"; value?: undefined; error: SerializationError };

/** A slot as a menu shows it. Its state has not been decoded. */
export interface SlotInfo {
  slot: string;
  status: "ok" | "recovered" | "corrupt" | "too-new";
  version?: number;
  summary?: Untyped;
}

/** The options of one `save`. */
export interface SaveOptions extends EncodeOptions {
  /** Takes the slot even if it holds a save of a newer version, which is then set aside. */
  force?: boolean;
}

/** Stores that share a storage share its queues. */
const queuesByStorage = /* @__PURE__ */ new WeakMap<SaveStorage, TaskQueues>();

/** Tells one stored value from another. The checksum at the end is left out: with it, every intact save gives the same. */
function fingerprintOf(bytes: Uint8Array): string {
  return `${crc32(bytes, isContainer(bytes) ? bytes.length - CHECKSUM_SIZE : bytes.length).toString(16)}-${bytes.length}`;
}

/** Save slots on a storage. Calls on one slot end in the order in which they were made. */
export class SaveStore<T> {
  private readonly queues: TaskQueues;
  /** Saves that are intact but failed to load, such as through a fault in a migration. */
  private readonly unreadable = new Set<string>();

  constructor(
    private readonly format: SaveFormat<T>,
    private readonly storage: SaveStorage,
  ) {
    this.queues = queuesByStorage.get(storage) ?? new TaskQueues();
    queuesByStorage.set(storage, this.queues);
  }

  /** Captures the state at once, and resolves when it is durable. If it rejects, the old save is whole. */
  async save(slot: string, value: T, options?: SaveOptions): Promise<void> {
    const start = Date.now();
    const keys = keysOf(slot);
    const contents = this.format.capture(value, options);
    await this.inTurn(slot, "Cannot save", async () => {
      const bytes = await runInSlices(pack(contents), start);
      await this.makeWay(keys, options?.force === true);
      await this.storage.write(keys.current, bytes);
    });
  }

  /** Rejects only if the storage fails, which says nothing about the save. It never writes. */
  load(slot: string): Promise<LoadResult<T>> {
    return this.inTurn(slot, "Cannot load", () =>
      this.readSlot(slot, (bytes) => {
        try {
          return this.format.decode(bytes);
        } catch (error) {
          this.unreadable.add(fingerprintOf(bytes));
          throw error;
        }
      }),
    );
  }

  /** The slots in order of their names, with their summaries. */
  async list(): Promise<SlotInfo[]> {
    await this.queues.idle();
    const keys = await this.inTurn("", "Cannot list the saves", () => this.storage.keys());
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
    return this.inTurn(slot, "Cannot delete", async () => {
      const { current, previous } = keysOf(slot);
      // In this order, an interruption cannot bring back an older save.
      await this.storage.remove(previous);
      await this.storage.remove(current);
    });
  }

  private inTurn<R>(slot: string, what: string, task: () => Promise<R>): Promise<R> {
    return this.queues.run(slot, task).catch((error) => Promise.reject(storageError(error, what)));
  }

  private async readSlot<R>(slot: string, read: (bytes: Uint8Array) => R): Promise<LoadResult<R>> {
    const { current, previous } = keysOf(slot);
    let error: SerializationError | undefined;
    for (const key of [current, previous]) {
      const bytes = await this.storage.read(key);
      try {
        if (bytes)
          return key === current
            ? { status: "ok", value: read(bytes) }
            : { status: "recovered", value: read(bytes), error };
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

  /** Whether the save may in time be overwritten, because it is known to be good. */
  private isReplaceable(bytes: Uint8Array, force: boolean): boolean {
    try {
      this.format.checkVersion(open(bytes).version);
      return !this.unreadable.size || !this.unreadable.has(fingerprintOf(bytes));
    } catch (error) {
      if (!force && (error as SerializationError).code === "too-new") throw error;
      return false;
    }
  }

  /** Copies what the slot holds to where the next write does not touch it. */
  private async makeWay(keys: SlotKeys, force: boolean): Promise<void> {
    const { storage } = this;
    const setAside = (bytes: Uint8Array): Promise<void> => storage.write(keys.keptPrefix + fingerprintOf(bytes), bytes);
    const current = await storage.read(keys.current);
    if (current && this.isReplaceable(current, force)) return storage.write(keys.previous, current);
    const previous = await storage.read(keys.previous);
    const keepsPrevious = !previous || this.isReplaceable(previous, force);
    if (current) await setAside(current);
    if (keepsPrevious) return;
    await setAside(previous);
    await storage.remove(keys.previous);
  }
}
