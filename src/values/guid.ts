import { mismatch } from "../core/errors.js";

// Mini games have none.
declare const crypto: { getRandomValues?(bytes: Uint8Array): unknown } | undefined;

const EMPTY = "00000000-0000-0000-0000-000000000000";

/** Spelled out digit by digit, which runs several times as fast as counted repeats. */
const CANONICAL = /* @__PURE__ */ new RegExp(`^${/* @__PURE__ */ EMPTY.replace(/0/g, "[0-9a-f]")}$`);

function canonicalize(text: string): string {
  const digits = text
    .trim()
    .toLowerCase()
    .replace(/^\{(.*)\}$|^\((.*)\)$|^urn:uuid:/, "$1$2");
  const canonical = digits.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})(\w{12})$/, "$1-$2-$3-$4-$5");
  return CANONICAL.test(canonical) ? canonical : mismatch("a Guid", text);
}

/** An immutable 128-bit identifier. */
export class Guid {
  /** The Guid of all zeros. */
  static readonly empty: Guid = /* @__PURE__ */ new Guid(EMPTY);

  private readonly text: string;

  /** Takes either case, with or without dashes, braces or parentheses. */
  constructor(text: string) {
    this.text = CANONICAL.test(text) ? text : canonicalize(text);
    Object.freeze(this);
  }

  /** The same as the constructor. */
  static parse(text: string): Guid {
    return new Guid(text);
  }

  /** From 16 bytes in the order of the text. */
  static fromBytes(bytes: Uint8Array): Guid {
    return new Guid(Array.from(bytes, (byte) => (byte + 256).toString(16).slice(1)).join(""));
  }

  /** A random Guid of version 4: from the host's `crypto`, or from `Math.random` where there is none. */
  static newGuid(): Guid {
    const bytes = new Uint8Array(16);
    if (typeof crypto === "object" && crypto?.getRandomValues) crypto.getRandomValues(bytes);
    else bytes.forEach((_, i) => (bytes[i] = Math.random() * 256));
    bytes[6] = 0x40 | (bytes[6] & 15);
    bytes[8] = 0x80 | (bytes[8] & 63);
    return Guid.fromBytes(bytes);
  }

  /** The 16 bytes in the order of the text. */
  toBytes(): Uint8Array {
    const digits = this.text.replace(/-/g, "");
    return new Uint8Array(16).map((_, i) => parseInt(digits.slice(2 * i, 2 * i + 2), 16));
  }

  /** Whether the other is of this class, and has the same value. */
  equals(other: unknown): boolean {
    return other instanceof Guid && other.text === this.text;
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** Lower case, with dashes. */
  toString(): string {
    return this.text;
  }
}
