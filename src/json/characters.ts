// The character codes that JSON's grammar uses.
export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const APOSTROPHE = 0x27;
export const STAR = 0x2a;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;

/** Whether the character ends a line. */
export function isLineEnd(code: number): boolean {
  return code === LINE_FEED || code === CARRIAGE_RETURN || code === 0x85 || code === 0x2028 || code === 0x2029;
}

/** Whether the character is whitespace. Unless `strict`, that includes what editors and web pages slip in. */
export function isSpace(code: number, strict?: boolean): boolean {
  if (code === SPACE || code === LINE_FEED || code === CARRIAGE_RETURN || code === 9) return true;
  return !strict && (code < SPACE || code > 127) && (code === 0x85 || /\s/.test(String.fromCharCode(code)));
}
