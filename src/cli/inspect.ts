import { quote } from "../core/describe.js";
import { Timestamp } from "../core/timestamp.js";
import { formatIso } from "../values/date-text.js";
import { MsgPackExtension } from "../values/extension.js";
import type { Document } from "./document.js";
import { type Node, NumberText } from "./tree.js";

/** How much of a tree is shown. */
export interface InspectLimits {
  depth: number;
  /** Of each array or object. */
  items: number;
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

function describe({ kind, value, children }: Node): string {
  if (kind !== "leaf") return kind === "array" ? `array of ${children.length}` : `object of ${children.length}`;
  if (typeof value === "string") return quote(value);
  if (value instanceof NumberText) return quote(value.text).slice(1, -1);
  if (value instanceof Uint8Array) return `binary, ${count(value.length, "byte")}`;
  if (value instanceof MsgPackExtension) return `extension ${value.type}, ${count(value.data.length, "byte")}`;
  if (value instanceof Timestamp) return formatIso(value, value.nanos ? 9 : 3);
  return Object.is(value, -0) ? "-0" : String(value);
}

function label(key: Node): string {
  return typeof key.value === "string" && /^[\w$-]{1,40}$/.test(key.value) ? key.value : describe(key);
}

/** The document as lines of a tree, each with the bytes that its branch takes. */
export function inspect({ roots, text, format, save }: Document, limits: InspectLimits): string[] {
  const isStream = roots.length > 1;
  const root: Node = isStream
    ? { kind: "array", start: roots[0].start, end: roots[roots.length - 1].end, keys: [], children: roots }
    : roots[0];
  const size = (start: number, end: number): number =>
    text === undefined ? end - start : Buffer.byteLength(text.slice(start, end));
  const width = String(size(root.start, root.end)).length;
  const lines: string[] = [];
  const add = (bytes: number, line: string): unknown => lines.push(`${String(bytes).padStart(width)} B  ${line}`);

  const addChildren = ({ keys, children }: Node, indent: string, depth: number): void => {
    if (depth >= limits.depth) return;
    children.slice(0, limits.items).forEach((child, i) => {
      const isLast = i === children.length - 1;
      add(
        size(child.start, child.end),
        `${indent}${isLast ? "└─" : "├─"} ${keys[i] ? label(keys[i]) : `[${i}]`}: ${describe(child)}`,
      );
      addChildren(child, indent + (isLast ? "   " : "│  "), depth + 1);
    });
    const hidden = children.slice(limits.items);
    if (hidden.length) add(size(hidden[0].start, hidden[hidden.length - 1].end), `${indent}└─ … ${hidden.length} more`);
  };
  add(
    size(root.start, root.end),
    `${format === "json" ? "JSON" : "MessagePack"}: ${isStream ? `stream of ${roots.length}` : describe(root)}`,
  );
  addChildren(root, "", 0);
  if (!save) return lines;
  const heading = `Save of version ${save.version}, ${save.size} B${save.isCompressed ? ", compressed" : ""}, checksum good`;
  return [heading].concat(save.summary ? ["Summary", ...inspect(save.summary, limits)] : [], "State", lines);
}
