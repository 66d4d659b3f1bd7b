import { describeValue, escapeControls, quote } from "./describe.js";

/** What kind of failure a {@link SerializationError} reports. */
export type ErrorCode =
  | "syntax"
  | "truncated"
  | "type-mismatch"
  | "out-of-range"
  | "missing-member"
  | "unknown-member"
  | "unknown-type"
  | "cycle"
  | "limit"
  | "unsupported"
  | "corrupt"
  | "too-new"
  | "quota";

/** A place in the input. Text has all three; binary input has only `offset`. */
export interface Position {
  offset?: number;
  line?: number;
  column?: number;
}

/** Where a failure happened, and what led to it. */
export interface ErrorDetails extends Position {
  path?: string;
  cause?: unknown;
}

const LONGEST_PATH_SHOWN = 200;

/** Every failure of twinpack: what went wrong (`code`), in which value (`path`) and where in the input. */
export class SerializationError extends Error {
  /** What kind of failure it is. */
  readonly code: ErrorCode;
  /** The message without the place. */
  readonly reason: string;
  /** The value at fault, such as `$.party[2].level`. */
  path: string;
  /** Bytes into binary input, or UTF-16 code units into text. */
  declare readonly offset?: number;
  /** The line of text input, from 1. */
  declare readonly line?: number;
  /** The column of text input, from 1. */
  declare readonly column?: number;
  /** What a constructor, hook, serializer or storage threw. */
  declare readonly cause?: unknown;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    const { path = "$", offset, line, column } = details;
    const shown = path.length > LONGEST_PATH_SHOWN ? `${path.slice(0, 80)}…${path.slice(-80)}` : path;
    const position = line ? ` (line ${line}, column ${column})` : offset === undefined ? "" : ` (offset ${offset})`;
    super(reason + (details.path ? ` at ${shown}` : "") + position);
    Object.assign(this, details);
    this.name = "SerializationError";
    this.code = code;
    this.reason = reason;
    this.path = path;
  }
}

/** Throws a {@link SerializationError}; the path and position are added on the way out. */
export function fail(code: ErrorCode, reason: string): never {
  throw new SerializationError(code, reason);
}

/** Throws for a value of the wrong kind. */
export function mismatch(expected: string, found: unknown, code: ErrorCode = "type-mismatch"): never {
  fail(code, `Expected ${expected} but found ${describeValue(found)}`);
}

/** Throws for a value of the right kind that the type cannot hold. */
export function outOfRange(expected: string, found: unknown): never {
  mismatch(expected, found, "out-of-range");
}

/** Wraps what foreign code threw, keeping it as the `cause`. */
export function toSerializationError(
  thrown: unknown,
  what = "",
  code: ErrorCode = "type-mismatch",
): SerializationError {
  if (thrown instanceof SerializationError) return thrown;
  // V8 aborts the process if it has to compile a regular expression with the stack used up, so this comes first.
  if (thrown instanceof RangeError && thrown.message.includes("call stack"))
    return new SerializationError("limit", thrown.message, { cause: thrown });
  const message = escapeControls(String(thrown instanceof Error ? thrown.message : thrown).slice(0, 200));
  // Engines name an exhausted stack or heap in their own words, and with no common class.
  const exhausted = /call stack|stack overflow|much recursion|allocation failed|string length|maximum size/i.test(
    message,
  );
  return new SerializationError(exhausted ? "limit" : code, what ? `${what}: ${message}` : message, { cause: thrown });
}

/** Not a regular expression, for the reason above. */
function isPlainName(key: string): boolean {
  const isNameCharacter = (it: string): boolean => (it >= "a" && it <= "z") || "0123456789_$".includes(it);
  return key !== "" && key.length <= 40 && key.toLowerCase().split("").every(isNameCharacter);
}

/** One step of a path, such as `.level` or `[2]`. */
export function stepOf(key: string | number): string {
  return typeof key === "number" ? `[${key}]` : isPlainName(key) ? `.${key}` : `[${quote(key)}]`;
}

/** The containers that a `limit` error passed on its way out, innermost first, with the path's length at each. */
const trails = /* @__PURE__ */ new WeakMap<SerializationError, [container: unknown, pathLength: number][]>();

/**
 * Adds one step to the front of an error's path. Paths are built only while an error travels outwards, so success
 * costs nothing. A writer passes its `container`, which lets a cycle be told from data that is merely deep.
 */
export function at(thrown: unknown, key: string | number, container?: unknown): SerializationError {
  const error = toSerializationError(thrown);
  error.path = `$${stepOf(key)}${error.path.slice(1)}`;
  if (container && error.code === "limit") {
    if (!trails.has(error)) trails.set(error, []);
    trails.get(error)?.push([container, error.path.length]);
  }
  return error;
}

/** The error that a caller sees: its message has the whole path and the position. */
export function finishError(thrown: unknown, position?: Position): SerializationError {
  const error = toSerializationError(thrown);
  const { code, reason, path, cause } = error;
  const seen = new Set();
  for (const [container, pathLength] of (trails.get(error) ?? []).reverse()) {
    if (seen.has(container)) {
      const advice = 'A value contains itself; references: "preserve" allows that';
      return new SerializationError("cycle", advice, { path: path.slice(0, path.length - pathLength + 1) });
    }
    seen.add(container);
  }
  return new SerializationError(code, reason, { path, ...position, ...(cause !== undefined && { cause }) });
}

/** Wraps what a file system or a storage threw. A full disk or quota gets the code `quota`. */
export function storageError(thrown: unknown, what: string): SerializationError {
  const { name, code, message, errMsg } = Object(thrown) as Record<string, unknown>;
  const isFull = /quota|ENOSPC|EDQUOT|EFBIG|storage.*(limit|full)|exceed.*(storage|max size)/i.test(
    `${name} ${code} ${message} ${errMsg}`,
  );
  // A mini game throws plain objects.
  const error = errMsg && !(thrown instanceof Error) ? new Error(String(errMsg)) : thrown;
  const wrapped = toSerializationError(error, what, "unsupported");
  return isFull && wrapped !== thrown ? new SerializationError("quota", wrapped.reason, { cause: error }) : wrapped;
}
