/** Where a `SaveStore` keeps its bytes. Keys have only letters, digits and `_ - . %`. */
export interface SaveStorage {
  /** Gives `undefined` only if there is no such key; any other failure rejects. */
  read(key: string): Promise<Uint8Array | undefined>;
  /** Replaces the value whole or not at all, and resolves once it is durable. */
  write(key: string, bytes: Uint8Array): Promise<void>;
  /** A key that is not there is no error. */
  remove(key: string): Promise<void>;
  keys(): Promise<string[]>;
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
