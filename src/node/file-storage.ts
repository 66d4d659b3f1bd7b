import { lstat, mkdir, readdir, readFile, rm } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { toBytes, viewOf } from "../core/bytes.js";
import { keysOf, slotOf } from "../save/slot-keys.js";
import { checkKey, type SaveStorage } from "../save/storage.js";
import {
  isAbandoned,
  isTemporary,
  renamePatiently,
  syncFolder,
  undefinedIfMissing,
  writeAtomically,
} from "./atomic-write.js";

/** A storage with a file per key. The folder is made at the first write. */
export function fileStorage(folder: string): SaveStorage {
  const root = resolve(folder);
  const pathOf = (key: string): string => join(root, checkKey(key));
  const names = async (): Promise<string[]> => (await readdir(root).catch(undefinedIfMissing)) ?? [];
  let isSwept = false;

  return {
    async read(key) {
      const buffer = await readFile(pathOf(key)).catch(undefinedIfMissing);
      return buffer && toBytes(viewOf(buffer));
    },
    async write(key, bytes) {
      const path = pathOf(key);
      const firstMade = await mkdir(root, { recursive: true });
      // A new folder is itself an entry that has to reach the disk.
      for (let made = root; firstMade && made.length >= firstMade.length; made = dirname(made))
        await syncFolder(dirname(made));
      if (!isSwept) for (const name of (await names()).filter(isAbandoned)) await rm(join(root, name), { force: true });
      isSwept = true;
      // The copies of a save are as private as the save itself.
      const slot = slotOf(key);
      const keys = slot === undefined ? [] : [keysOf(slot).current, keysOf(slot).previous];
      await writeAtomically(path, bytes, keys.map(pathOf));
    },
    async move(from, to) {
      const [source, target] = [pathOf(from), pathOf(to)];
      // A link has to stay where it is, for the next save to follow.
      if ((await lstat(source)).isSymbolicLink()) return writeAtomically(target, await readFile(source), [source]);
      await renamePatiently(source, target);
      await syncFolder(root);
    },
    async remove(key) {
      await rm(pathOf(key), { force: true });
      await syncFolder(root).catch(undefinedIfMissing);
    },
    keys: async () => (await names()).filter((name) => !isTemporary(name)),
  };
}
