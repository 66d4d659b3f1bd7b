import type { Member, Variants } from "../../core/shape.js";
import type { Write } from "../accelerator.js";
import { LEVELS_NEEDED, taggedVariants } from "../plans.js";
import { Slot } from "../slot.js";
import { piecesOf } from "./constant-bytes.js";
import { branch, type Guess, Source } from "./source.js";

/** The part of a generated writer of bytes that is the same in both formats. */
export abstract class WriteGenerator extends Source {
  /** The most that the code so far writes without asking for room. */
  protected room = 8;

  /** Guesses at the value in the variable `item`. */
  protected abstract guess(slot: Slot, item: string): (Guess | false)[];

  /** Writes an object whose members are in `item0`, `item1` and so on. */
  protected abstract writeMembers(members: readonly Member[]): string;

  /** The function, which hands over to the helper `fallback`. */
  protected generateFor(purpose: string, variants: Variants | undefined, isPositional: boolean): Write | undefined {
    const members = this.plan.members.filter(({ isWritten }) => isWritten);
    const names = this.bind(
      "names",
      members.map(({ key }) => key.text),
    );
    const withPath = (code: string): string =>
      `try { ${code} } catch (error) { throw at(error, ${names}[step], value); }`;
    const bail = "return fallback.serialize(writer, value);";
    const subclasses = taggedVariants(variants).map(
      ([plan, variant]) =>
        `if (type === ${this.bind("Subclass", plan.class)}) return ${this.bind("variant", variant)}.serialize(writer, value);`,
    );
    const body = withPath(this.writeMembers(members));
    return this.compile(
      purpose,
      "writer, value",
      `var room = ${this.room}, type = value == null ? null : value.constructor, bytes, view, pos, end, step = 0;
      ${subclasses.join("")}
      if (type !== Type || writer.constructor !== Writer || writer.depth + ${LEVELS_NEEDED} > writer.maxDepth) ${bail}
      ${this.getMembers(members, isPositional, bail, withPath)}
      writer.depth++; ${body} writer.pos = pos; writer.depth--;`,
    );
  }

  /** Takes up the buffer again after the writer has been used. */
  protected resume(): string {
    return `pos = writer.pos; if (pos + room > writer.capacity) pos = writer.reserve(room);
      bytes = writer.bytes; view = writer.view;`;
  }

  /** Writes constant bytes. What it writes past their end is overwritten later. */
  protected put(bytes: readonly number[], advance: number = bytes.length): string {
    this.room += advance;
    const stores = piecesOf(bytes, false).map(([offset, kind, value]) => `view.set${kind}(pos + ${offset}, ${value});`);
    return `${stores.join("")} pos += ${advance};`;
  }

  /** Writes the value of member number `i`. */
  protected value({ serializer }: Member, i: number, isText: boolean, beforeCallOut = ""): string {
    const slot = new Slot(serializer, this.context, isText);
    const item = `item${i}`;
    const whole = this.bind("serializer", serializer);
    const callee = slot.takesNull ? `(${item} === undefined ? ${whole} : ${this.bind("inner", slot.inner)})` : whole;
    return branch(
      this.guess(slot, item),
      `step = ${i}; writer.pos = pos; ${beforeCallOut} ${callee}.serialize(writer, ${item}); ${this.resume()}`,
    );
  }
}
