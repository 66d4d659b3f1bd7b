import { mismatch, outOfRange } from "../core/errors.js";

/** The most digits that .NET lets follow the point. */
export const MAX_SCALE = 28;
const MAX_DIGITS = "79228162514264337593543950335";

/** An immutable .NET decimal: up to 29 digits, with its scale, so that 1.50 stays 1.50. It does no arithmetic. */
export class Decimal {
  /** Never true of zero. */
  readonly isNegative: boolean;
  /** The magnitude without its point: `"150"` for 1.50. */
  readonly digits: string;
  /** How many of the digits follow the point, from 0 to 28. */
  readonly scale: number;

  /** Takes plain or exponent notation. A value that does not fit is `out-of-range`, never rounded. */
  constructor(text: string) {
    const [, sign, whole, fraction = "", exponent = 0] =
      /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text.trim()) ?? [];
    if (!whole && !fraction) mismatch("a decimal", text);
    let scale = fraction.length - Number(exponent);
    let digits = (whole + fraction).replace(/^0+/, "");
    if (!digits) scale = Math.min(scale, MAX_SCALE);
    else if (scale < 0) digits += "0".repeat(Math.min(-scale, 30));
    // As in .NET, zeros at the end of the fraction go if they do not fit. Any other digit would have to be rounded.
    let { length } = digits;
    const isTooLong = (): boolean =>
      scale > MAX_SCALE || length > 29 || (length === 29 && digits.slice(0, 29) > MAX_DIGITS);
    for (; scale > 0 && digits[length - 1] === "0" && isTooLong(); length--) scale--;
    if (isTooLong()) outOfRange("a decimal", text);
    digits = digits.slice(0, length) || "0";
    this.isNegative = sign === "-" && digits !== "0";
    this.digits = digits;
    this.scale = Math.max(0, scale);
    Object.freeze(this);
  }

  /** The same as the constructor. */
  static parse(text: string): Decimal {
    return new Decimal(text);
  }

  /** Compares values, as .NET does: 1.5 equals 1.50. */
  equals(other: unknown): boolean {
    const trim = (value: Decimal): string => value.toString().replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
    return other instanceof Decimal && trim(other) === trim(this);
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** The nearest number. */
  toNumber(): number {
    return Number(this.toString());
  }

  /** Plain notation, with all the digits of its scale. */
  toString(): string {
    const { scale } = this;
    const digits = this.digits.padStart(scale + 1, "0");
    return (this.isNegative ? "-" : "") + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
  }
}
