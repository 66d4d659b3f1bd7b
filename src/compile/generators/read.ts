import { setMember } from "../../contracts/members.js";
import { mayBeAbsent } from "../../contracts/read-members.js";
import type { SerializationContext } from "../../core/context.js";
import { at } from "../../core/errors.js";
import type { Fields } from "../../core/properties.js";
import type { Member, ObjectPlan } from "../../core/shape.js";
import { branch, type Guess, property, Source } from "./source.js";

/** Code that lends the reader the position for one call. */
export function callOut(call: string): string {
  return `reader.pos = pos; ${call}; pos = reader.pos;`;
}

/** What the generators of readers share. In their code, `step` is the member being read. */
export class ReadGenerator extends Source {
  constructor(plan: ObjectPlan, context: SerializationContext, helpers: Fields) {
    super(plan, context, { at, setMember, ...helpers });
  }

  protected withPath(reads: string[], members: readonly (Member | undefined)[]): string {
    const names = this.bind(
      "names",
      members.map((member) => member?.key.text),
    );
    return `try { ${reads.join("")} } catch (error) { throw at(error, ${names}[step]); } step = ${members.length};`;
  }

  /** Reads the member at this step if the guess at its key holds. Otherwise the fast path ends, unless it may be absent. */
  protected inTurn(member: Member, step: number, guess: Guess): string {
    return `step = ${step}; ${branch([member.isRead && guess], mayBeAbsent(member) ? "" : "break fast;")}`;
  }

  /** Reads into the value that the member has. */
  protected fill(member: Member): string {
    return callOut(`plan.fillMember(reader, target, ${this.bind("member", member)})`);
  }

  /** Assigns what the member's serializer reads. */
  protected readBySerializer(member: Member): string {
    const value = `${this.bind("serializer", member.serializer)}.deserialize(reader)`;
    return member.optional
      ? `setMember(target, ${this.bind("member", member)}, ${value})`
      : `${property("target", member.field)} = ${value}`;
  }
}
