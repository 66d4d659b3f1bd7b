import { escapeControls } from "../../core/describe.js";

let functionsMade = 0;
let isUnavailable = false;

/** A guess at a value: if `test` holds, `code` deals with it. */
export interface Guess {
  readonly test: string;
  readonly code: string;
}

/** `if` and `else if` for each guess in turn, and `otherwise` if none holds. */
export function branch(guesses: readonly Guess[], otherwise: string): string {
  return `${guesses.map(({ test, code }) => `if(${test}){${code}}else `).join("")}{${otherwise}}`;
}

/** A property access. This is the only way by which a name enters source, and it does so as a quoted literal. */
export function property(object: string, name: string): string {
  return `${object}[${escapeControls(JSON.stringify(name))}]`;
}

/** Builds one function. Values reach it as bound constants, never as text. */
export class Source {
  private readonly constants: unknown[] = [];

  /** The name under which the function sees this value. */
  bind(value: unknown): string {
    const index = this.constants.indexOf(value);
    return `$${index < 0 ? this.constants.push(value) - 1 : index}`;
  }

  /** The function, or `undefined` where code cannot be generated. */
  compile<F>(parameters: string, body: string): F | undefined {
    if (isUnavailable) return undefined;
    try {
      // The number keeps an engine from sharing what it has learnt about one type with another of the same source.
      const source = `"use strict";return function twinpackGenerated${++functionsMade}(${parameters}){${body}}`;
      const made = new Function(this.constants.map((_, i) => `$${i}`).join(), source)(...this.constants);
      if (typeof made === "function") return made;
    } catch (error) {
      if (error instanceof SyntaxError) throw error;
    }
    // A content security policy throws, and a mini game returns something useless. Either way, do not ask again.
    isUnavailable = true;
    return undefined;
  }
}
