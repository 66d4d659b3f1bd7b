import { Json } from "../api/json.js";
import { MsgPack } from "../api/msgpack.js";
import { decodeBase64 } from "../core/base64.js";
import { concatBytes } from "../core/bytes.js";
import { TYPE_KEY, writeEnvelope } from "../core/envelope.js";
import { at } from "../core/errors.js";
import { parseNumeric } from "../core/numbers.js";
import type { SerializationOptions } from "../core/options.js";
import { hasOwnKind, Timestamp } from "../core/timestamp.js";
import type { Writer } from "../core/writer.js";
import type { FormatName } from "../node/detect-format.js";
import { custom } from "../types/wrappers.js";
import { formatIso, parseDate } from "../values/date-text.js";
import { fromExtension, MsgPackExtension } from "../values/extension.js";
import type { Document } from "./document.js";
import { type Node, NumberText, stepTo } from "./tree.js";

/** Of text that has been read as JSON, where a slash outside a string can only begin a comment. */
function hasComment(text: string): boolean {
  for (let i = 0, quote = ""; i < text.length; i++) {
    if (text[i] === "\\") i++;
    else if (text[i] === quote) quote = "";
    else if (!quote && text[i] === "/") return true;
    else if (!quote && (text[i] === '"' || text[i] === "'")) quote = text[i];
  }
  return false;
}

/** Whether a float64 keeps all that the text says. Seventeen digits are how C prints any float64. */
function keepsDigits(text: string, value: number): boolean {
  const digits = text.replace(/e.*|[-.]/gi, "").replace(/^0+/, "");
  let length = digits.length;
  while (digits[length - 1] === "0") length--;
  if (!isFinite(value) || !value) return !isFinite(value) || !length;
  return (
    length <= 17 ||
    (length <= 100 &&
      Math.abs(value)
        .toExponential(length - 1)
        .replace(/e.*|\./g, "") === digits.slice(0, length))
  );
}

/** The MessagePack value that an envelope in JSON stands for, if MessagePack has one. */
function unwrap({ children: [{ value: name }, content] }: Node): unknown {
  const { value, children } = content;
  if (name === "$MsgPackExtension" && children[0]?.value instanceof NumberText) {
    return new MsgPackExtension(Number(children[0].value.text), decodeBase64(String(children[1]?.value)));
  }
  if (typeof value !== "string") return undefined;
  if (name === "$Date") return Object.assign(parseDate(value), { offset: undefined });
  return name === "$Uint8Array" ? decodeBase64(value) : name === "$number" ? parseNumeric(value) : undefined;
}

/** Writes a tree in either format, and notes what that format cannot keep. */
class TreeWriter {
  constructor(
    private readonly writer: Writer,
    private readonly warnings: Set<string>,
  ) {}

  write(node: Node): void {
    const { writer } = this;
    if (node.kind === "leaf") return this.writeLeaf(node.value);
    if (node.kind === "array") return writer.writeArray(node.children, (child) => this.write(child));
    if (writer.isText && node.keys.some(({ value }) => typeof value !== "string")) {
      const pairs = node.keys.map((key, i) => [key, node.children[i]]);
      return writeEnvelope(writer, TYPE_KEY, "$Map", () =>
        writer.writeArray(pairs, (pair) => writer.writeArray(pair, (part) => this.write(part))),
      );
    }
    if (node.isEnvelope && node.children.length === 2 && !writer.isText) {
      const native = unwrap(node);
      if (native !== undefined) return this.writeLeaf(native);
      const [{ value: name }, { kind, children: pairs }] = node.children;
      const isMap =
        name === "$Map" &&
        kind === "array" &&
        pairs.every((pair) => pair.kind === "array" && pair.children.length === 2);
      if (isMap && pairs.some(({ children }) => typeof children[0].value !== "string")) {
        return this.writeMembers({
          ...node,
          keys: pairs.map(({ children }) => children[0]),
          children: pairs.map(({ children }) => children[1]),
        });
      }
    }
    this.writeMembers(node);
  }

  private writeMembers(node: Node): void {
    const { writer } = this;
    writer.beginObject(node.children.length);
    node.keys.forEach((key, i) => {
      if (typeof key.value === "string") writer.writeKey(this.checkText(key.value));
      else this.write(key);
      try {
        this.write(node.children[i]);
      } catch (error) {
        throw at(error, stepTo(node, i));
      }
    });
    writer.endObject();
  }

  private writeLeaf(value: unknown): void {
    const { writer } = this;
    if (
      value instanceof Timestamp &&
      hasOwnKind(value) &&
      (writer.isText || writer.context.options.dialect !== "gamedevware")
    )
      this.warnings.add("a DateTimeKind other than Utc is not kept; only MessagePack with --gamedevware has it");
    if (value instanceof NumberText) this.writeNumber(value.text);
    else if (typeof value === "string") writer.writeString(this.checkText(value));
    else if (typeof value === "bigint" && writer.isText) writer.writeRaw(String(value));
    // A Date would lose what is finer than a millisecond.
    else if (!(value instanceof Timestamp) || value.offset !== undefined || !value.nanos)
      writer.write(fromExtension(value));
    else if (writer.isText) writeEnvelope(writer, TYPE_KEY, "$Date", () => writer.writeString(formatIso(value, 9)));
    else writer.writeExtension(value);
  }

  private writeNumber(text: string): void {
    if (this.writer.isText && !/[NI]/.test(text)) return this.writer.writeRaw(text);
    const value = parseNumeric(text);
    if (typeof value === "number" && !keepsDigits(text, value))
      this.warnings.add("a number with more digits than a float64 holds was rounded");
    this.writer.write(value);
  }

  private checkText(text: string): string {
    if (/\p{Surrogate}/u.test(text)) this.warnings.add("half of a surrogate pair was replaced by U+FFFD");
    return text;
  }
}

/** The document in a format, and a line for each kind of thing that could not be carried over. */
export function convert(
  { roots, text, save }: Document,
  format: FormatName,
  options: SerializationOptions,
): { bytes: Uint8Array; warnings: string[] } {
  const warnings = new Set<string>();
  if (save)
    warnings.add(
      `only the state was written: it is of version ${save.version}, which the output does not say${save.summary ? ", and its summary was dropped" : ""}`,
    );
  if (text && hasComment(text)) warnings.add("comments were dropped");
  const type = custom<Node>({
    serialize(writer, node) {
      new TreeWriter(writer, warnings).write(node);
    },
    deserialize: () => roots[0],
  });
  const chunks: Uint8Array[] = [];
  const each: SerializationOptions = roots.length > 1 ? { ...options, formatting: "none" } : options;
  for (const root of roots)
    (format === "json" ? Json : MsgPack).serializeTo((chunk) => chunks.push(chunk), root, type, each);
  return { bytes: concatBytes(chunks), warnings: Array.from(warnings) };
}
