import type { ValueKind } from "../core/reader.js";

// The first byte of a value, from the MessagePack specification. Where a family has several widths, this is the
// narrowest, and the others follow it in order.
export const FIXMAP = 0x80;
export const FIXARRAY = 0x90;
export const FIXSTR = 0xa0;
export const NIL = 0xc0;
export const FALSE = 0xc2;
export const TRUE = 0xc3;
export const BIN8 = 0xc4;
export const EXT8 = 0xc7;
export const FLOAT32 = 0xca;
export const FLOAT64 = 0xcb;
export const UINT8 = 0xcc;
export const UINT64 = 0xcf;
export const INT8 = 0xd0;
export const INT64 = 0xd3;
export const FIXEXT1 = 0xd4;
export const STR8 = 0xd9;
export const ARRAY16 = 0xdc;
export const MAP16 = 0xde;
export const NEGATIVE_FIXINT = 0xe0;

function kindOfTag(tag: number): ValueKind | undefined {
  if (tag < FIXMAP || tag >= NEGATIVE_FIXINT || (tag >= FLOAT32 && tag < FIXEXT1)) return "number";
  if (tag < FIXARRAY || tag >= MAP16) return "object";
  if (tag < FIXSTR || tag >= ARRAY16) return "array";
  if (tag < NIL || tag >= STR8) return "string";
  if (tag >= EXT8) return "extension";
  return tag >= BIN8 ? "bytes" : tag >= FALSE ? "boolean" : tag === NIL ? "null" : undefined;
}

/** The kind of value that each first byte begins; `undefined` for the one byte that is never used. */
export const KINDS: (ValueKind | undefined)[] = /* @__PURE__ */ Array.from({ length: 256 }, (_, tag) => kindOfTag(tag));

/** How many bytes after the tag hold a length or count: 1, 2 or 4, or 0 if the tag says it all. */
export function lengthWidth(tag: number): number {
  if (tag >= BIN8 && tag < FLOAT32) return 1 << ((tag - BIN8) % 3);
  if (tag >= STR8 && tag < ARRAY16) return 1 << (tag - STR8);
  return tag >= ARRAY16 && tag < NEGATIVE_FIXINT ? 2 << (tag & 1) : 0;
}

/** For a tag with no length field: the bytes of its data, or the count of its container. */
export function impliedLength(tag: number): number {
  if (tag < FIXMAP || tag >= NEGATIVE_FIXINT) return 0;
  if (tag < NIL) return tag & (tag < FIXSTR ? 15 : 31);
  if (tag < FLOAT32) return 0;
  return tag < UINT8 ? 4 << (tag & 1) : tag < FIXEXT1 ? 1 << (tag & 3) : 1 << (tag - FIXEXT1);
}

/** For each tag with no length field, the size of its value, or of a container's header; else 0. */
export const SIZES: Uint8Array = /* @__PURE__ */ Uint8Array.from(KINDS, (kind, tag) => {
  if (!kind || lengthWidth(tag)) return 0;
  return kind === "array" || kind === "object" ? 1 : 1 + impliedLength(tag) + (kind === "extension" ? 1 : 0);
});
