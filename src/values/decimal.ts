import { mismatch, outOfRange } from "../core/errors.js";

/** The most digits that .NET lets follow the point. */
export const MAX_SCALE = 28;
const MAX_DIGITS = "79228162514264337593543950335";

/** An immutable .NET decimal: up to 29 digits, with its scale, so that 1.50 stays 1.50. It does no arithmetic. */
export class Decimal {
  readonly isNegative: boolean;
  /** The magnitude without its point: `"150"` for 1.50. */
  readonly digits: string;
  /** How many of the digits follow the point, from 0 to 28. */
  readonly scale: number;

  /** Takes plain or exponent notation. A value that does not fit is `out-of-range`, never rounded. */
  constructor(text: string) {
    const [, sign, whole, fraction = "", exponent = 0] =
      /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text.trim()) ?? [];
    if (!whole && !fraction) mismatch("a decimal", text);
    const scale = fraction.length - Number(exponent);
    const digits = (whole + fraction + "0".repeat(Math.max(0, -scale))).replace(/^0+/, "") || "0";
    if (scale > MAX_SCALE || digits.length > 29 || digits.padStart(29, "0") > MAX_DIGITS) outOfRange("a decimal", text);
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

  toString(): string {
    const { scale } = this;
    const digits = this.digits.padStart(scale + 1, "0");
    return (this.isNegative ? "-" : "") + (scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits);
  }
}
