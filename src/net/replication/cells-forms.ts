import { type BinaryInput, builtInName, toBytes, viewOf } from "../../core/bytes.js";
import { at } from "../../core/errors.js";
import type { MsgPackReader } from "../../msgpack/reader.js";
import { failToFit, readVarint, writeVarint } from "../patch-io.js";
import { fillArray } from "./containers.js";
import type { PrimitiveForm } from "./leaf-forms.js";
import { Form, type Intake, type Node, type Output, type Pass } from "./node.js";

// Arrays of primitives, and typed arrays. A change sends the runs of cells that it touched.

interface Cells<Items> {
  readonly items: Items;
  readonly stamps: Uint32Array;
}

/** Stamps for this many cells. Those that are new are of this pass. */
function resized(stamps: Uint32Array | undefined, count: number, now: number): Uint32Array {
  const copy = new Uint32Array(count).fill(now, stamps?.length);
  if (stamps) copy.set(stamps.subarray(0, count));
  return copy;
}

function writeRuns(
  out: Output,
  stamps: Uint32Array,
  base: number,
  writeRun: (start: number, end: number) => void,
): void {
  for (let start = 0, last = 0; start < stamps.length; start++) {
    if (!out.isAfter(stamps[start], base)) continue;
    let end = start + 1;
    while (end < stamps.length && out.isAfter(stamps[end], base)) end++;
    writeVarint(out.writer, end - start);
    writeVarint(out.writer, start - last);
    writeRun(start, end);
    start = last = end;
  }
  out.writer.writeByte(0);
}

/** Reads runs within `count` cells, and makes sure that they cover all from `known` on. */
function readRuns(
  reader: MsgPackReader,
  count: number,
  known: number,
  readRun: (start: number, end: number) => void,
): void {
  for (let end = 0, length = readVarint(reader); length; length = readVarint(reader)) {
    const start = end + readVarint(reader);
    if ((end = start + length) > count || start > known) failToFit();
    readRun(start, end);
    known = Math.max(known, end);
  }
  if (known < count) failToFit();
}

/** An array of primitives. */
export class CellsForm extends Form {
  constructor(
    private readonly cell: PrimitiveForm,
    private readonly check: (value: unknown) => void,
  ) {
    super();
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    if (!Array.isArray(value) || (value.constructor !== Array && !node.value)) this.check(value);
    const items = value as unknown[];
    const old = node.value as (Cells<unknown[]> & { raw: unknown[] }) | undefined;
    const { length } = items;
    let i = 0;
    if (old) while (i < length && i < old.raw.length && Object.is(items[i], old.raw[i])) i++;
    if (i === length && length === old?.raw.length) return;
    const next = {
      raw: items.slice(),
      items: old?.items.slice(0, length) ?? [],
      stamps: resized(old?.stamps, length, pass.now),
    };
    let hasChanged = length !== old?.raw.length;
    try {
      for (; i < length; i++) {
        if (old && i < old.raw.length && Object.is(items[i], old.raw[i])) continue;
        const rounded = this.cell.rounded(items[i]);
        if (i < next.items.length && Object.is(rounded, next.items[i])) continue;
        next.items[i] = rounded;
        next.stamps[i] = pass.now;
        hasChanged = true;
      }
    } catch (error) {
      throw at(error, i);
    }
    if (hasChanged) pass.change(node, next);
  }

  write(node: Node, out: Output, base: number): void {
    const { items, stamps } = node.value as Cells<unknown[]>;
    writeVarint(out.writer, 2 * items.length);
    writeRuns(out, stamps, base, (start, end) => {
      for (let i = start; i < end; i++) this.cell.put(out.writer, items[i]);
    });
  }

  read(node: Node, intake: Intake): void {
    const { reader } = intake;
    const old = node.value as unknown[] | undefined;
    const length = readVarint(reader) / 2;
    const items = old?.slice(0, length) ?? [];
    let hasChanged = length !== old?.length;
    readRuns(reader, length, items.length, (start, end) => {
      for (let i = start; i < end; i++) {
        const item = this.cell.take(reader);
        hasChanged ||= !Object.is(item, items[i]);
        items[i] = item;
      }
    });
    if (hasChanged) intake.change(node, items);
  }

  sync(node: Node): unknown {
    return (node.source = fillArray(node.source, node.value as unknown[]));
  }

  override canAdopt(value: unknown): boolean {
    return Array.isArray(value);
  }
}

/** A cell of a typed array, in bytes. */
const BLOCK = 8;

/** A typed array, as its bytes. Every engine that runs games is little-endian. */
export class TypedArrayForm extends Form {
  constructor(
    private readonly type: (new (buffer: ArrayBuffer) => ArrayBufferView) & { BYTES_PER_ELEMENT?: number },
    private readonly check: (value: unknown) => void,
  ) {
    super();
  }

  scan(node: Node, value: unknown, pass: Pass): void {
    if (!this.canAdopt(value)) this.check(value);
    const bytes = toBytes(value as BinaryInput);
    const old = node.value as Cells<Uint8Array> | undefined;
    const count = Math.ceil(bytes.length / BLOCK);
    let stamps = bytes.length === old?.items.length ? undefined : resized(old?.stamps, count, pass.now);
    const common = Math.min(bytes.length, old?.items.length ?? 0);
    const [now, before] = [viewOf(bytes), viewOf(old?.items ?? bytes)];
    let pos = 0;
    for (; pos + BLOCK <= common; pos += BLOCK)
      if (
        now.getInt32(pos, true) !== before.getInt32(pos, true) ||
        now.getInt32(pos + 4, true) !== before.getInt32(pos + 4, true)
      )
        (stamps ??= resized(old?.stamps, count, 0))[pos / BLOCK] = pass.now;
    for (let i = pos; i < pos + BLOCK && i < bytes.length; i++)
      if (bytes[i] !== old?.items[i]) (stamps ??= resized(old?.stamps, count, 0))[pos / BLOCK] = pass.now;
    if (stamps) pass.change(node, { items: new Uint8Array(bytes), stamps });
  }

  write(node: Node, out: Output, base: number): void {
    const { items, stamps } = node.value as Cells<Uint8Array>;
    writeVarint(out.writer, 2 * items.length);
    writeRuns(out, stamps, base, (start, end) => out.writer.append(items.subarray(start * BLOCK, end * BLOCK)));
  }

  read(node: Node, intake: Intake): void {
    const { reader } = intake;
    const old = node.value as Uint8Array | undefined;
    const length = readVarint(reader) / 2;
    const kept = Math.min(length, old?.length ?? 0);
    if (length - kept > reader.end - reader.pos || length % (this.type.BYTES_PER_ELEMENT ?? 1)) failToFit();
    const bytes = new Uint8Array(length);
    if (old) bytes.set(old.subarray(0, kept));
    let hasChanged = length !== old?.length;
    const count = Math.ceil(length / BLOCK);
    readRuns(reader, count, kept === length ? count : Math.floor(kept / BLOCK), (start, end) => {
      const last = Math.min(length, end * BLOCK);
      for (let i = start * BLOCK, pos = reader.take(last - i); i < last; i++, pos++) {
        hasChanged ||= bytes[i] !== reader.bytes[pos];
        bytes[i] = reader.bytes[pos];
      }
    });
    if (hasChanged) intake.change(node, bytes);
  }

  sync(node: Node): unknown {
    const bytes = node.value as Uint8Array;
    if ((node.source as ArrayBufferView | undefined)?.byteLength !== bytes.length)
      node.source = new this.type(new ArrayBuffer(bytes.length));
    toBytes(node.source as BinaryInput).set(bytes);
    return node.source;
  }

  override canAdopt(value: unknown): boolean {
    return builtInName(value) === this.type.name;
  }
}
