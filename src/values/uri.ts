/** An immutable URI, absolute or relative. Its text is kept as given. */
export class Uri {
  constructor(private readonly text: string) {
    Object.freeze(this);
  }

  /** The same as the constructor. */
  static parse(text: string): Uri {
    return new Uri(text);
  }

  /** Whether the other is of this class, and has the same value. */
  equals(other: unknown): boolean {
    return other instanceof Uri && other.text === this.text;
  }

  /** The text, for `JSON.stringify`. */
  toJSON(): string {
    return this.toString();
  }

  /** The text as it was given. */
  toString(): string {
    return this.text;
  }
}
