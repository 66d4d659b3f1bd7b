import { decodeBase64, encodeBase64 } from "../core/base64.js";
import { utf8Bytes } from "../core/utf8.js";
import type { SaveStorage } from "./storage.js";

/** `localStorage`, or Cocos' `sys.localStorage`. */
export interface WebStorageLike {
  /** As in `localStorage`. */
  getItem(key: string): string | null | undefined;
  /** As in `localStorage`. */
  setItem(key: string, value: string): void;
  /** As in `localStorage`. */
  removeItem(key: string): void;
  /** As in `localStorage`. */
  readonly length?: number;
  /** As in `localStorage`. */
  key?(index: number): string | null;
}

/** Marks base64, and keeps an empty value from looking like a missing one, which mini games give as "". */
const MARK = "base64,";

/** Text that is not ours is handed on as it is: it may be bare JSON to adopt, or a damaged save to keep. */
function toStoredBytes(text: string): Uint8Array {
  try {
    return text.startsWith(MARK) ? decodeBase64(text.slice(MARK.length)) : utf8Bytes(text);
  } catch {
    return utf8Bytes(text);
  }
}

/** A storage in Web Storage, under keys that begin with `prefix`. Values are base64, which has no NUL to be cut at. */
export function webStorage(storage: WebStorageLike, prefix = "twinpack/"): SaveStorage {
  // Some mini-game adapters cannot list their keys, so there the list is kept under a key of its own.
  const canList = typeof storage.key === "function" && typeof storage.length === "number";
  const indexKey = `${prefix}#keys`;
  const indexed = (): string[] =>
    (storage.getItem(indexKey) || "").split(" ").filter((key) => key && storage.getItem(prefix + key));
  const givesBack = (key: string, text: string): boolean => {
    try {
      return storage.getItem(prefix + key) === text;
    } catch {
      return false;
    }
  };
  return {
    async read(key) {
      const text = storage.getItem(prefix + key);
      return text ? toStoredBytes(text) : undefined;
    },
    async write(key, bytes) {
      const text = MARK + encodeBase64(bytes);
      if (!canList) storage.setItem(indexKey, Array.from(new Set(indexed()).add(key)).join(" "));
      const old = storage.getItem(prefix + key);
      storage.setItem(prefix + key, text);
      // Some hosts log a full quota and carry on, and some take a value that is too long for them to give back.
      if (givesBack(key, text)) return;
      if (old) storage.setItem(prefix + key, old);
      else storage.removeItem(prefix + key);
      throw new Error("The storage did not keep the value; its quota may be used up");
    },
    remove: async (key) => storage.removeItem(prefix + key),
    async keys() {
      if (!canList) return indexed();
      const all = Array.from({ length: storage.length ?? 0 }, (_, i) => storage.key?.(i) ?? "");
      return all.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
    },
  };
}
