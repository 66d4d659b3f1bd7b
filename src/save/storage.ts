import { mismatch } from "../core/errors.js";

/** Where a `SaveStore` keeps its bytes. Keys have only letters, digits and `_ - . %`. */
export interface SaveStorage {
  /** Gives `undefined` only if there is no such key; any other failure rejects. */
  read(key: string): Promise<Uint8Array | undefined>;
  /** Replaces the value whole or not at all, and resolves once it is durable. */
  write(key: string, bytes: Uint8Array): Promise<void>;
  /** A key that is not there is no error. */
  remove(key: string): Promise<void>;
  /** Every key that has a value. */
  keys(): Promise<string[]>;
  /** Gives a value another key, without needing room for a copy. */
  move?(from: string, to: string): Promise<void>;
  /** For a storage whose answers never reach a closing page: like `write`, but under way before it returns. */
  writeNow?(key: string, bytes: Uint8Array): Promise<void>;
}

/** A storage that lasts as long as the program: for tests and quick saves. */
export function memoryStorage(): SaveStorage {
  const values = new Map<string, Uint8Array>();
  return {
    read: async (key) => values.get(key)?.slice(),
    write: async (key, bytes) => void values.set(key, new Uint8Array(bytes)),
    remove: async (key) => void values.delete(key),
    keys: async () => Array.from(values.keys()),
  };
}

/** The key, if it is safe as the name of a file. */
export function checkKey(key: string): string {
  return /^[\w%-][\w%.-]*$/.test(key) ? key : mismatch("a key that is a plain file name", key);
}
