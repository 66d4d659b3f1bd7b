import type { Header } from "./packet.js";

let lastEpoch = 0;

/** The time in milliseconds as 32 bits, later than any that this program has given before. */
export function newEpoch(): number {
  return (lastEpoch = Math.max(Date.now(), lastEpoch + 1)) | 0;
}

/** How many packets in a row show that a sender with an earlier epoch is alive: one not heard before, and one that was left. */
const [PROOF_OF_UNKNOWN, PROOF_OF_RETIRED] = [3, 16];
const MOST_RETIRED = 16;

/**
 * Decides which sender a receiver follows. A later epoch is a restart. An earlier one is a late packet, or a server
 * whose clock is behind; only the second goes on sending while the other is silent.
 */
export class Epochs {
  current: number | undefined = undefined;
  /** By epoch, the highest sequence number that it has sent. */
  private readonly others = new Map<number, { sequence: number; proof: number }>();
  private rival: number | undefined = undefined;
  private streak = 0;

  /** Whether the sender of this packet is the one to follow, now or once it sends a full state. */
  accepts({ epoch, sequence }: Header): boolean {
    const { current, others } = this;
    if (epoch === current) this.streak = 0;
    if (current === undefined || epoch === current) return true;
    if (!others.has(epoch) && ((epoch - current) | 0) > 0) return true;
    const other = this.remember(epoch, others.get(epoch) ?? { sequence: 0, proof: PROOF_OF_UNKNOWN });
    if (this.rival !== epoch) this.streak = 0;
    this.rival = epoch;
    if (sequence > other.sequence) this.streak++;
    other.sequence = Math.max(other.sequence, sequence);
    return this.streak >= other.proof;
  }

  /** Leaves the current sender, which had reached `sequence`. */
  follow(epoch: number, sequence: number): void {
    if (this.current !== undefined) this.remember(this.current, { sequence, proof: PROOF_OF_RETIRED });
    this.others.delete(epoch);
    this.current = epoch;
    this.streak = 0;
  }

  private remember<T extends { sequence: number; proof: number }>(epoch: number, other: T): T {
    const { others } = this;
    if (others.set(epoch, other).size > MOST_RETIRED) others.delete(others.keys().next().value as number);
    return other;
  }
}
