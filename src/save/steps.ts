/** Work that can pause at each `yield`. */
export type Steps<T> = Generator<void, T, void>;

/** How long work may run before it lets the game draw a frame. */
const SLICE_MS = 2;

/** Runs the work to its end. */
export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const next = steps.next();
    if (next.done) return next.value;
  }
}

/** Lets long work give way to the game's frames, until something cannot wait. */
export class Pacer {
  private urgent = 0;
  private readonly sleepers = new Set<() => void>();

  /** Wakes all work, and lets none wait on a timer before the task has ended: a closing page fires none. */
  hurry<T>(task: Promise<T>): Promise<T> {
    const end = (): number => this.urgent--;
    this.urgent++;
    this.sleepers.forEach((wake) => wake());
    task.then(end, end);
    return task;
  }

  /** Runs the work in short slices. A small job meets no timer at all. */
  async run<T>(steps: Steps<T>, busySince: number): Promise<T> {
    for (;;) {
      if (!this.urgent && Date.now() - busySince >= SLICE_MS && typeof setTimeout === "function") {
        await this.sleep();
        busySince = Date.now();
      }
      const next = steps.next();
      if (next.done) return next.value;
    }
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.sleepers.delete(wake);
        resolve();
      };
      this.sleepers.add(wake);
      setTimeout(wake, 0);
    });
  }
}
