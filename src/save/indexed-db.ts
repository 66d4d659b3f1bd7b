import type { SaveStorage } from "./storage.js";

// The little of IndexedDB that is used, so that the package needs no DOM types.
interface Request<T> {
  result: T;
  error: unknown;
  onsuccess: (() => void) | null;
  onerror: (() => void) | null;
  onupgradeneeded?: () => void;
}
interface Store {
  get(key: string): Request<Uint8Array | undefined>;
  put(value: Uint8Array, key: string): Request<unknown>;
  delete(key: string): Request<unknown>;
  getAllKeys(): Request<string[]>;
}
interface Database {
  createObjectStore(name: string): void;
  transaction(
    name: string,
    mode: string,
    options: object,
  ): { objectStore(name: string): Store; error: unknown; oncomplete(): void; onabort(): void };
  close(): void;
}
declare const indexedDB: { open(name: string, version: number): Request<Database> };

const STORE = "saves";

function connect(name: string): Promise<Database> {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A storage in the IndexedDB database of this name. */
export function indexedDbStorage(name = "twinpack"): SaveStorage {
  // A connection per call: a kept one can be lost while a phone sleeps, and would block other tabs.
  const run = async <T>(mode: "readonly" | "readwrite", ask: (store: Store) => Request<T>): Promise<T> => {
    const database = await connect(name);
    try {
      return await new Promise((resolve, reject) => {
        const transaction = database.transaction(STORE, mode, { durability: "strict" });
        const request = ask(transaction.objectStore(STORE));
        // A request succeeds before it is on disk; only the end of the transaction says that it is.
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => reject(transaction.error ?? new Error("The transaction was aborted"));
      });
    } finally {
      database.close();
    }
  };
  return {
    read: (key) => run("readonly", (store) => store.get(key)),
    // The copy is of this view alone; IndexedDB would store the whole buffer behind it.
    write: async (key, bytes) => void (await run("readwrite", (store) => store.put(new Uint8Array(bytes), key))),
    remove: async (key) => void (await run("readwrite", (store) => store.delete(key))),
    keys: () => run("readonly", (store) => store.getAllKeys()),
  };
}
