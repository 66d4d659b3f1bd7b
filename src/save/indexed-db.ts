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
  ): { objectStore(name: string): Store; error: unknown; oncomplete(): void; onabort(): void; commit?(): void };
  close(): void;
  onversionchange(): void;
  onclose(): void;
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

type Mode = "readonly" | "readwrite";

function transact<T>(database: Database, mode: Mode, ask: (store: Store) => Request<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const transaction = database.transaction(STORE, mode, { durability: "strict" });
    const request = ask(transaction.objectStore(STORE));
    // A request succeeds before it is on disk; only the end of the transaction says that it is.
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error ?? new Error("The transaction was aborted"));
    // Otherwise the browser would wait for the page to see the request's result.
    transaction.commit?.();
  });
}

/** A storage in the IndexedDB database of this name. */
export function indexedDbStorage(name = "twinpack"): SaveStorage {
  // The connection stays open, because a closing page cannot wait for a new one.
  let database: Database | undefined;
  let opening: Promise<Database> | undefined;
  const drop = (lost: Database): void => {
    lost.close();
    if (database === lost) database = opening = undefined;
  };
  const reconnect = (): Promise<Database> =>
    (opening ??= connect(name).then(
      (opened) => {
        // Holding on to it would block a tab that deletes or upgrades the database.
        opened.onversionchange = opened.onclose = () => drop(opened);
        return (database = opened);
      },
      (error) => {
        opening = undefined;
        throw error;
      },
    ));
  const run = async <T>(mode: Mode, ask: (store: Store) => Request<T>): Promise<T> => {
    const kept = database;
    try {
      return await transact(kept ?? (await reconnect()), mode, ask);
    } catch (error) {
      // A connection can be lost without a word while a phone sleeps.
      if (!kept || !/InvalidState|Unknown/.test((error as Error).name)) throw error;
      drop(kept);
      return transact(await reconnect(), mode, ask);
    }
  };
  // The copy is of this view alone; IndexedDB would store the whole buffer behind it.
  const write = async (key: string, bytes: Uint8Array): Promise<void> =>
    void (await run("readwrite", (store) => store.put(new Uint8Array(bytes), key)));
  // A failure here shows again in the first call.
  reconnect().catch(() => undefined);
  return {
    read: (key) => run("readonly", (store) => store.get(key)),
    write,
    writeNow: write,
    remove: async (key) => void (await run("readwrite", (store) => store.delete(key))),
    keys: () => run("readonly", (store) => store.getAllKeys()),
  };
}
