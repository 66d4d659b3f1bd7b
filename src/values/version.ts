import { mismatch, outOfRange } from "../core/errors.js";

/** An immutable .NET version of two to four numbers. */
export class Version {
  constructor(
    /** The first number. */
    readonly major: number,
    /** The second number. */
    readonly minor: number = 0,
    /** The third number, if it has one. */
    readonly build?: number,
    /** The fourth number, if it has one. */
    readonly revision?: number,
  ) {
    for (const part of this.parts()) {
      if (part !== ((part as number) & 0x7fffffff)) outOfRange("a version part from 0 to 2^31 - 1", part);
    }
    Object.freeze(this);
  }

  /** From text such as `1.4.2`. */
  static parse(text: string): Version {
    if (!/^\s*\d+(\.\d+){1,3}\s*$/.test(text)) mismatch("a version such as 1.4.2", text);
    const [major, minor, build, revision] = text.split(".").map(Number);
    return new Version(major, minor, build, revision);
  }

  /** Whether the other is of this class, and has the same value. */
  equals(other: unknown): boolean {
    return other instanceof Version && other.toString() === this.toString();
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** The numbers, with dots between them. */
  toString(): string {
    return this.parts().join(".");
  }

  private parts(): (number | undefined)[] {
    const count = this.revision !== undefined ? 4 : this.build !== undefined ? 3 : 2;
    return [this.major, this.minor, this.build, this.revision].slice(0, count);
  }
}
