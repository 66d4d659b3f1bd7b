import { crc32 } from "../core/crc32.js";
import { fail, type SerializationError, storageError } from "../core/errors.js";
import { CHECKSUM_SIZE, isContainer, open } from "./container.js";
import { keysOf, type SlotKeys } from "./slot-keys.js";
import type { SaveStorage } from "./storage.js";

/** A stored value, and its key. */
export interface Entry {
  readonly key: string;
  readonly bytes: Uint8Array;
}

/** What a slot holds. */
export interface SlotContents {
  /** Its saves, the one to load first. */
  readonly saves: Entry[];
  /** Pending saves that a newer build has overtaken. */
  readonly overtaken: Entry[];
  /** The keys of its pending saves and spare copies. */
  readonly extraKeys: string[];
  readonly hasKeptCopies: boolean;
}

/** Tells one stored value from another. The checksum at the end is left out: with it, every intact save gives the same. */
export function fingerprintOf(bytes: Uint8Array): string {
  return `${crc32(bytes, isContainer(bytes) ? bytes.length - CHECKSUM_SIZE : bytes.length).toString(16)}-${bytes.length}`;
}

/** The version of an intact save. It is NaN for a damaged one, and infinite for a container of a later twinpack. */
export function versionOf(bytes: Uint8Array | undefined): number {
  try {
    return bytes ? open(bytes).version : NaN;
  } catch (error) {
    return (error as SerializationError).code === "too-new" ? Infinity : NaN;
  }
}

function isFull(error: unknown): boolean {
  return storageError(error, "").code === "quota";
}

/** The values of one slot in a storage, and the order of writes that keeps them safe. */
export class StoredSlot {
  readonly keys: SlotKeys;

  constructor(
    private readonly storage: SaveStorage,
    name: string,
  ) {
    this.keys = keysOf(name);
  }

  async read(): Promise<SlotContents> {
    const { storage } = this;
    const { current, previous, pendingPrefix, sparePrefix, keptPrefix } = this.keys;
    const entry = async (key: string): Promise<Entry[]> => {
      const bytes = await storage.read(key);
      return bytes ? [{ key, bytes }] : [];
    };
    const saves = await entry(current);
    const all = await this.listKeys();
    const extraKeys = all.filter((key) => key.startsWith(pendingPrefix) || key.startsWith(sparePrefix));
    const versionIn = (key: string): number => Number(key.slice(key.lastIndexOf("-") + 1));
    const overtaken: Entry[] = [];
    let newest = extraKeys.length ? versionOf(saves[0]?.bytes) : NaN;
    for (const key of extraKeys.sort((a, b) => versionIn(a) - versionIn(b) || (a < b ? 1 : -1))) {
      const isPending = key.startsWith(pendingPrefix);
      // A spare copy counts only once an older build has written over the original.
      if (isPending ? !(versionIn(key) < newest) : versionIn(key) > newest) {
        saves.unshift(...(await entry(key)));
        newest = versionIn(key);
      } else if (isPending) overtaken.push(...(await entry(key)));
    }
    const hasKeptCopies = all.some((key) => key.startsWith(keptPrefix));
    return { saves: saves.concat(await entry(previous)), overtaken, extraKeys, hasKeptCopies };
  }

  /** Makes `bytes` the current save and `last` the previous one, sets `unloadable` aside, and drops the rest. */
  async write(bytes: Uint8Array, contents: SlotContents, last: Entry | undefined, unloadable: Entry[]): Promise<void> {
    const { storage, keys } = this;
    const isCrowded = !storage.move && (contents.hasKeptCopies || unloadable.length > 0);
    // Spare copies take room, and whatever counts among them is in `last` or `unloadable`.
    for (const key of contents.extraKeys)
      if (key.startsWith(keys.sparePrefix) && !contents.saves.some((save) => save.key === key))
        await storage.remove(key);
    for (const entry of unloadable) await this.setAside(entry);
    const old = contents.saves.find((save) => save.key === keys.current && !unloadable.includes(save))?.bytes;
    try {
      if (last && last.key !== keys.previous) await storage.write(keys.previous, last.bytes);
      await this.writeCurrent(bytes, old);
    } catch (error) {
      if (!isCrowded || !isFull(error)) throw error;
      // Kept copies have taken the room of the second save, so the slot makes do with one.
      await this.inPlaceOf(last && { key: keys.previous, bytes: last.bytes }, () => this.writeCurrent(bytes, old));
    }
    for (const key of contents.extraKeys) await storage.remove(key);
  }

  /** Removes all but the kept copies, in an order in which an interruption cannot bring back an older save. */
  async clear(): Promise<void> {
    const { previous, current, sparePrefix, pendingPrefix } = this.keys;
    const all = await this.listKeys();
    const startingWith = (prefix: string): string[] => all.filter((key) => key.startsWith(prefix));
    for (const key of [previous].concat(startingWith(sparePrefix), current, startingWith(pendingPrefix)))
      await this.storage.remove(key);
  }

  /** Makes a kept copy of an entry that stays, and tells whether there was room. */
  async keepCopy({ bytes }: Entry): Promise<boolean> {
    try {
      await this.storage.write(this.keys.keptPrefix + fingerprintOf(bytes), bytes);
      return true;
    } catch (error) {
      if (isFull(error)) return false;
      throw error;
    }
  }

  /** A storage that cannot list its keys still serves for saving and loading. */
  private async listKeys(): Promise<string[]> {
    try {
      return await this.storage.keys();
    } catch (error) {
      if (this.storage.writeNow) throw error;
      return [];
    }
  }

  private async writeCurrent(bytes: Uint8Array, old: Uint8Array | undefined): Promise<void> {
    const { storage, keys } = this;
    await storage.write(keys.current, bytes);
    // Another intact save there is another tab's, and no failure.
    if (!isNaN(versionOf(await storage.read(keys.current).catch(() => undefined)))) return;
    await (old ? storage.write(keys.current, old) : storage.remove(keys.current));
    fail("quota", "The storage took the save, but cannot give it back; it may be too large");
  }

  private async setAside(entry: Entry): Promise<void> {
    const { storage } = this;
    const key = this.keys.keptPrefix + fingerprintOf(entry.bytes);
    if (storage.move) await storage.move(entry.key, key);
    else if (await this.keepCopy(entry)) await storage.remove(entry.key);
    else await this.inPlaceOf(entry, () => storage.write(key, entry.bytes));
  }

  /** Frees the room of an entry for a write, and puts the entry back if that fails. */
  private async inPlaceOf(entry: Entry | undefined, write: () => Promise<void>): Promise<void> {
    if (entry) await this.storage.remove(entry.key);
    try {
      await write();
    } catch (error) {
      if (entry) await this.storage.write(entry.key, entry.bytes);
      throw error;
    }
  }
}
