import { checkKey, type SaveStorage } from "./storage.js";

/** The part of `wx.getFileSystemManager()` that is used. */
export interface WeChatFileSystem {
  /** As in WeChat's file system manager. */
  readFileSync(path: string): ArrayBuffer | string;
  /** As in WeChat's file system manager. */
  writeFileSync(path: string, data: ArrayBuffer): void;
  /** As in WeChat's file system manager. */
  renameSync(from: string, to: string): void;
  /** As in WeChat's file system manager. */
  unlinkSync(path: string): void;
  /** As in WeChat's file system manager. */
  readdirSync(path: string): string[];
  /** As in WeChat's file system manager. */
  mkdirSync(path: string, recursive?: boolean): void;
}

/** No key has a `~`. A file that ends so is being written; one that ends in `WHOLE` waits to take its key's place. */
const PARTIAL = "~partial";
const WHOLE = "~whole";

/** What the call returns, or `undefined` if it fails in the expected way. WeChat tells failures apart only by text. */
function unless<T>(expected: RegExp, call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    const { errMsg, message } = Object(error) as Record<string, unknown>;
    if (expected.test(`${errMsg} ${message}`)) return undefined;
    throw error instanceof Error ? error : Object.assign(new Error(String(errMsg ?? message ?? error)), error);
  }
}

const MISSING = /no such file|not (found|exist)/i;

/**
 * A storage in WeChat's file system: `weChatStorage(wx.getFileSystemManager(), wx.env.USER_DATA_PATH + "/saves")`.
 * Its calls are the synchronous ones, so that a save lands while the game is being hidden.
 */
export function weChatStorage(files: WeChatFileSystem, folder: string): SaveStorage {
  const pathOf = (key: string): string => `${folder}/${checkKey(key)}`;
  const unlink = (path: string): void => unless(MISSING, () => files.unlinkSync(path));
  const read = (path: string): ArrayBuffer | undefined =>
    unless(MISSING, () => files.readFileSync(path) as ArrayBuffer);
  const names = (): string[] => unless(MISSING, () => files.readdirSync(folder)) ?? [];
  // The docs do not promise that a rename replaces a file, so the old one goes first, while the new one is whole.
  const settle = (key: string): void => {
    if (!names().includes(key + WHOLE)) return;
    unlink(pathOf(key));
    files.renameSync(pathOf(key) + WHOLE, pathOf(key));
  };
  return {
    async read(key) {
      const data = read(pathOf(key) + WHOLE) ?? read(pathOf(key));
      return data && new Uint8Array(data);
    },
    async write(key, bytes) {
      const path = pathOf(key);
      if (!unless(MISSING, () => files.readdirSync(folder))) files.mkdirSync(folder, true);
      settle(key);
      try {
        files.writeFileSync(path + PARTIAL, new Uint8Array(bytes).buffer);
        files.renameSync(path + PARTIAL, path + WHOLE);
      } catch (error) {
        unlink(path + PARTIAL);
        throw error;
      }
      settle(key);
    },
    async remove(key) {
      for (const ending of ["", PARTIAL, WHOLE]) unlink(pathOf(key) + ending);
    },
    keys: async () =>
      Array.from(
        new Set(
          names()
            .filter((name) => !name.endsWith(PARTIAL))
            .map((name) => name.replace(WHOLE, "")),
        ),
      ),
  };
}
