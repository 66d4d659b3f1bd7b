import { isEnvelope } from "../core/envelope.js";
import { at } from "../core/errors.js";
import type { OffsetReader } from "../core/offset-reader.js";

/** A number with the digits that JSON gave it. */
export class NumberText {
  constructor(readonly text: string) {}
}

/** A value exactly as the input has it: members in order, repeated keys and keys of any kind included. */
export interface Node {
  readonly kind: "array" | "object" | "leaf";
  readonly start: number;
  end: number;
  value?: unknown;
  /** Of an object, the keys of `children`. */
  readonly keys: Node[];
  readonly children: Node[];
  /** Whether it is `{ "_type": "$…", "$value": … }`. */
  isEnvelope?: boolean;
}

const NONE: Node[] = [];

function readLeaf(reader: OffsetReader): unknown {
  switch (reader.peek()) {
    case "number":
      return reader.isText ? new NumberText(reader.readNumberText()) : reader.readNumeric();
    case "string":
      return reader.readString();
    case "extension":
      return reader.readExtension();
    default:
      return reader.read();
  }
}

/** The step of a path that leads to a container's child. */
export function stepTo(node: Node, index: number): string | number {
  const key = node.keys[index]?.value;
  return typeof key === "string" ? key : index;
}

/** Reads the next value as a tree. */
export function readTree(reader: OffsetReader): Node {
  const kind = reader.peek();
  const start = reader.pos;
  if (kind !== "array" && kind !== "object") {
    const value = readLeaf(reader);
    return { kind: "leaf", start, end: reader.pos, value, keys: NONE, children: NONE };
  }
  const node: Node = { kind, start, end: start, keys: [], children: [], isEnvelope: isEnvelope(reader) };
  const count = kind === "array" ? reader.beginArray() : reader.beginObject();
  for (let i = 0; kind === "array" ? reader.hasElement(i, count) : reader.hasMember(i, count); i++) {
    if (kind === "object") node.keys.push(readTree(reader));
    try {
      node.children.push(readTree(reader));
    } catch (error) {
      throw at(error, stepTo(node, i));
    }
  }
  node.end = reader.pos;
  return node;
}
