import { mismatch, outOfRange } from "../core/errors.js";
import { utf8Bytes } from "../core/utf8.js";

/** Leaves room for the endings within a file name's 255 bytes. */
const LONGEST_STEM = 200;

/** The storage keys of one slot. */
export interface SlotKeys {
  readonly current: string;
  /** The save before the current one. */
  readonly previous: string;
  /** With a checksum after it: a save that was set aside instead of being overwritten. */
  readonly keptPrefix: string;
  /** With a version after it: an immediate save that has not taken the place of `current` yet. */
  readonly pendingPrefix: string;
  /** With a version after it: a copy of `current` under a key that no older build writes to. */
  readonly sparePrefix: string;
}

function escape(text: string): string {
  return Array.from(utf8Bytes(text), (byte) => `%${(byte + 256).toString(16).slice(1)}`).join("");
}

/** Any name becomes a key that is safe as a file name, also where case is ignored or `con` is a device. */
export function keysOf(slot: string): SlotKeys {
  if (typeof slot !== "string" || !slot) mismatch("a slot name", slot);
  const stem = slot.replace(/[^a-z\d_-]+|^(con|prn|aux|nul|com\d|lpt\d)$/g, escape);
  if (stem.length > LONGEST_STEM || decodeURIComponent(stem) !== slot)
    outOfRange("a shorter slot name, of whole characters", slot);
  return {
    current: `${stem}.save`,
    previous: `${stem}.previous`,
    keptPrefix: `${stem}.kept-`,
    pendingPrefix: `${stem}.pending-`,
    sparePrefix: `${stem}.spare-`,
  };
}

/** The slot that a key belongs to, if it is one of a slot's. */
export function slotOf(key: string): string | undefined {
  try {
    const [, stem] = /^([^.]+)\.(save|previous|(pending|spare)-\d+|kept-[\da-f-]+)$/.exec(key) ?? [];
    const slot = decodeURIComponent(stem);
    return keysOf(slot).current === `${stem}.save` ? slot : undefined;
  } catch {
    return undefined;
  }
}
