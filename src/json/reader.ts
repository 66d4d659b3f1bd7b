import type { BinaryInput } from "../core/bytes.js";
import type { SerializationContext } from "../core/context.js";
import { quote } from "../core/describe.js";
import { fail, type Position } from "../core/errors.js";
import type { Key } from "../core/key.js";
import { MAX_EXACT, parseNumeric, POWERS_OF_TEN } from "../core/numbers.js";
import { OffsetReader } from "../core/offset-reader.js";
import type { ValueKind } from "../core/reader.js";
import {
  APOSTROPHE,
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  isLineEnd,
  isSpace,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  POINT,
  QUOTE,
  SLASH,
  SPACE,
  ZERO,
} from "./characters.js";
import { positionInText } from "./position.js";
import { toText } from "./text-decoder.js";

const END = -1;
const WORD = /[\w$.+\xc0-\u167f\u3040-\ud7ff-]*/y;
const STRICT_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;
const LENIENT_NUMBER = /^([+-]?((\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?|0[xX][\da-fA-F]+|Infinity)|NaN)$/;
const STRAY_COMMA = /,\s*"(?:\d{4}-\d\d-\d\dT[\d:.Z+-]+|(Infinity|\d+(?:\.\d+)?(?:E\+\d+)?))"/y;
const LITERALS = ["true", "false", "null", "NaN", "Infinity", "-Infinity"];
const ESCAPED = '"\\/bfnrt';
const UNESCAPED = '"\\/\b\f\n\r\t';

/**
 * Reads JSON. Unless `strict`, it also reads comments, trailing commas, bare keys, single quotes, hex numbers, and
 * bare `NaN` and `Infinity`.
 */
export class JsonReader extends OffsetReader {
  /** {@inheritDoc Reader.isText} */
  readonly isText: boolean = true;
  /** @internal */
  text = "";
  private readonly strict: boolean;

  constructor(context: SerializationContext, input?: string | BinaryInput) {
    super(context);
    this.strict = context.options.strict === true;
    if (input !== undefined) this.reset(input);
  }

  /** Starts on another input: text, or bytes in UTF-8 or UTF-16. */
  reset(input: string | BinaryInput): void {
    this.release();
    this.text = toText(input, this.context.options.limits.maxBytes);
  }

  /** @internal Lets go of the input. */
  release(): void {
    this.restart();
    this.text = "";
  }

  /** {@inheritDoc Reader.peek} */
  peek(): ValueKind {
    const code = this.next();
    if (this.atKey || code === QUOTE || (code === APOSTROPHE && !this.strict)) return "string";
    if (code === OPEN_BRACE) return "object";
    if (code === OPEN_BRACKET) return "array";
    if ((code - ZERO) >>> 0 < 10) return "number";
    const word = this.word();
    if (word === "null") return "null";
    if (word === "true" || word === "false") return "boolean";
    this.checkNumber(word);
    return "number";
  }

  /** {@inheritDoc Reader.readBoolean} */
  readBoolean(): boolean {
    if (this.peek() !== "boolean") this.unexpected("boolean");
    const value = this.text[this.pos] === "t";
    this.pos += value ? 4 : 5;
    return value;
  }

  /** {@inheritDoc Reader.readNumeric} */
  readNumeric(expected?: string): number | bigint {
    this.next();
    const short = this.atKey ? NaN : this.readShortNumber(this.pos);
    if (short === short) return short;
    return this.peek() === "number"
      ? (parseNumeric(this.readNumberWord()) as number | bigint)
      : this.readQuotedNumeric(expected);
  }

  /** {@inheritDoc Reader.readNumberText} */
  override readNumberText(expected?: string): string {
    if (this.peek() !== "number") return super.readNumberText(expected);
    const word = this.readNumberWord();
    if (STRICT_NUMBER.test(word) || /N|I/.test(word)) return word.replace("+I", "I");
    if (/x/i.test(word)) return String(parseNumeric(word));
    // The same digits, in RFC 8259's spelling: no plus sign, no zeros in front, no bare point.
    return word.replace(
      /^\+?(-?)0*(\d*)(?:(\.\d+)|\.)?/,
      (_, sign, whole, fraction = "") => sign + (whole || 0) + fraction,
    );
  }

  /** {@inheritDoc Reader.readString} */
  readString(expected = "string"): string {
    if (this.atKey) return this.readKey();
    if (this.peek() !== "string") this.unexpected(expected);
    return this.readQuoted();
  }

  /** {@inheritDoc Reader.readKey} */
  override readKey(): string {
    const code = this.next();
    const { start } = this;
    let key: string;
    if (code === QUOTE || (code === APOSTROPHE && !this.strict)) key = this.readQuoted();
    else {
      key = (!this.strict && this.word()) || this.failExpecting("a member name");
      this.pos += key.length;
    }
    if (this.next() !== COLON) this.failExpecting('":"');
    this.pos++;
    this.start = start;
    this.atKey = false;
    return key;
  }

  /** {@inheritDoc Reader.beginArray} */
  beginArray(): number {
    return this.open(OPEN_BRACKET, "an array");
  }

  /** {@inheritDoc Reader.hasElement} */
  hasElement(index: number): boolean {
    return this.hasNext(index, CLOSE_BRACKET);
  }

  /** {@inheritDoc Reader.beginObject} */
  beginObject(): number {
    return this.open(OPEN_BRACE, "an object");
  }

  /** {@inheritDoc Reader.hasMember} */
  hasMember(index: number): boolean {
    return (this.atKey = this.hasNext(index, CLOSE_BRACE));
  }

  /** @internal */
  override matchKey(key: Key, index: number): boolean {
    const { text } = this;
    const { utf8 } = key;
    let pos = this.pos;
    if (!key.isSimple || (index > 0 && text.charCodeAt(pos++) !== COMMA)) return false;
    while (pos < text.length && isSpace(text.charCodeAt(pos), true)) pos++;
    if (text.charCodeAt(pos++) !== QUOTE) return false;
    for (let i = 0; i < utf8.length; i++) if (text.charCodeAt(pos++) !== utf8[i]) return false;
    if (text.charCodeAt(pos) !== QUOTE || text.charCodeAt(pos + 1) !== COLON) return false;
    this.pos = pos + 2;
    return true;
  }

  /** @internal */
  override matchEnd(): boolean {
    return this.next() === CLOSE_BRACE && !this.hasNext(0, CLOSE_BRACE);
  }

  /** {@inheritDoc Reader.position} */
  override position(): Position {
    return positionInText(this.text, this.start);
  }

  /** @internal */
  isAtEnd(): boolean {
    return this.next() === END;
  }

  /** {@inheritDoc OffsetReader.expectEnd} */
  expectEnd(): void {
    if (!this.isAtEnd()) this.failExpecting("the end of the input");
  }

  /**
   * @internal Reads a plain decimal of up to 15 digits, which one exact division converts correctly. For anything
   * else it returns NaN and consumes nothing.
   */
  readShortNumber(pos: number): number {
    const { text } = this;
    // Reading past the end would make the engine give up its fast code here, so the last characters go the long way.
    if (pos + 20 > text.length) return NaN;
    const isNegative = text.charCodeAt(pos) === MINUS;
    const first = isNegative ? pos + 1 : pos;
    let point = 0;
    let digits = 0;
    let code = 0;
    for (pos = first; pos < first + 17; pos++) {
      code = text.charCodeAt(pos);
      if ((code - ZERO) >>> 0 < 10) digits = digits * 10 + (code - ZERO);
      else if (code === POINT && !point && pos > first) point = pos;
      else break;
    }
    const isEnded = code === COMMA || (code | 32) === CLOSE_BRACE || code <= SPACE;
    const hasZeroInFront = (point || pos) - first > 1 && text.charCodeAt(first) === ZERO;
    if (!isEnded || hasZeroInFront || pos === (point ? point + 1 : first) || pos - first > (point ? 16 : 15))
      return NaN;
    this.pos = pos;
    if (point) digits /= POWERS_OF_TEN[pos - point - 1];
    return isNegative ? -digits : digits;
  }

  /** @internal Reads a string in double quotes that has no escapes. For anything else it consumes nothing. */
  readPlainString(start: number): string | undefined {
    const { text } = this;
    if (text.charCodeAt(start) !== QUOTE) return undefined;
    for (let pos = start + 1; pos < text.length; pos++) {
      const code = text.charCodeAt(pos);
      if (code === BACKSLASH || code < SPACE) break;
      if (code !== QUOTE) continue;
      this.pos = pos + 1;
      return text.slice(start + 1, pos);
    }
    return undefined;
  }

  /** {@inheritDoc OffsetReader.skipScalar} */
  protected skipScalar(): void {
    const kind = this.peek();
    if (kind === "string") this.readString();
    else if (kind !== "number") this.pos += this.word().length;
    else if (isNaN(this.readShortNumber(this.pos))) this.readNumberWord();
  }

  /** Passes over whitespace and comments, and returns the character that follows without consuming it. */
  private next(): number {
    const { text } = this;
    for (let pos = this.pos; ; pos++) {
      const code = pos < text.length ? text.charCodeAt(pos) : END;
      if (code === SLASH && !this.strict) pos = this.commentEnd(pos) - 1;
      else if ((code > SPACE && code < 128) || code === END || !isSpace(code, this.strict)) {
        this.start = this.pos = pos;
        return code;
      }
    }
  }

  private commentEnd(start: number): number {
    const { text } = this;
    const second = text[start + 1];
    this.start = this.pos = start;
    if (second === "*") {
      const end = text.indexOf("*/", start + 2);
      return end < 0 ? this.failTruncated() : end + 2;
    }
    if (second !== "/") return second ? this.failExpecting("a value") : this.failTruncated();
    let pos = start;
    while (pos < text.length && !isLineEnd(text.charCodeAt(pos))) pos++;
    return pos;
  }

  private open(bracket: number, expected: string): number {
    if (this.next() !== bracket || this.atKey) this.unexpected(expected);
    this.enter();
    this.pos++;
    return -1;
  }

  private hasNext(index: number, closing: number): boolean {
    let code = this.next();
    if (index > 0 && code !== closing) {
      if (code !== COMMA) this.failExpecting(`"," or "${String.fromCharCode(closing)}"`);
      this.pos++;
      code = this.next();
      if (this.strict) return true;
    }
    if (code === COMMA && closing === CLOSE_BRACKET && !this.strict) this.skipStrayComma();
    if (code !== closing) return true;
    this.pos++;
    this.depth--;
    return false;
  }

  /** GameDevWare.Serialization puts one more comma before an element that is a date, or a number too large to be bare. */
  private skipStrayComma(): void {
    STRAY_COMMA.lastIndex = this.pos;
    const found = STRAY_COMMA.exec(this.text);
    if (found && !(Math.abs(+found[1]) < MAX_EXACT)) this.pos++;
  }

  /** The unquoted token that comes next, without consuming it. */
  private word(): string {
    WORD.lastIndex = this.pos;
    return (WORD.exec(this.text) as RegExpExecArray)[0];
  }

  private checkNumber(word: string): void {
    const grammar = this.strict ? STRICT_NUMBER : LENIENT_NUMBER;
    const isNumber = grammar.test(word);
    if (this.pos + word.length === this.text.length && (this.depth || !isNumber)) {
      if (isNumber || grammar.test(`${word}0`) || LITERALS.some((literal) => literal.startsWith(word)))
        this.failTruncated();
    }
    if (!isNumber) this.failExpecting("a value");
  }

  private readNumberWord(): string {
    const word = this.word();
    this.checkNumber(word);
    this.pos += word.length;
    return word;
  }

  private readQuoted(): string {
    return this.readPlainString(this.pos) ?? this.readEscaped();
  }

  private readEscaped(): string {
    const { text } = this;
    const closing = text.charCodeAt(this.pos);
    const pieces: string[] = [];
    for (let from = this.pos + 1, pos = from; pos < text.length; pos++) {
      const code = text.charCodeAt(pos);
      if (code < SPACE && (this.strict || code !== 9))
        this.failAt(pos, "A string has a raw line break or control character");
      if (code !== closing && code !== BACKSLASH) continue;
      pieces.push(text.slice(from, pos));
      if (code === closing) {
        this.pos = pos + 1;
        return pieces.join("");
      }
      const escape = text.slice(pos + 1, pos + (text[pos + 1] === "u" ? 6 : 2));
      if (/^u[\da-f]{4}$/i.test(escape)) pieces.push(String.fromCharCode(parseInt(escape.slice(1), 16)));
      else if (/^(u[\da-f]*)?$/i.test(escape) && pos + 1 + escape.length === text.length) break;
      else if (escape === "'" && !this.strict) pieces.push(escape);
      else
        pieces.push(
          UNESCAPED[ESCAPED.indexOf(escape)] ??
            this.failAt(pos, `A string has the unknown escape ${quote(`\\${escape}`)}`),
        );
      pos += escape.length;
      from = pos + 1;
    }
    return this.failTruncated();
  }

  private failExpecting(expected: string): never {
    if (this.pos >= this.text.length) this.failTruncated();
    const found = this.word() || this.text[this.pos];
    const hint = /[“”‘’]/.test(found) ? ", a typographic quote" : "";
    this.failAt(this.pos, `Expected ${expected} but found ${quote(found)}${hint}`);
  }

  private failAt(pos: number, reason: string): never {
    this.start = pos;
    fail("syntax", reason);
  }

  private failTruncated(): never {
    fail("truncated", this.text.trim() ? "The input ends before the value does" : "The input is empty");
  }
}
