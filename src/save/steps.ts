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

/** Runs the work in short slices. A small job meets no timer at all, so it still ends while a page is being closed. */
export async function runInSlices<T>(steps: Steps<T>, busySince: number): Promise<T> {
  for (;;) {
    if (Date.now() - busySince >= SLICE_MS && typeof setTimeout === "function") {
      await new Promise((resolve) => setTimeout(resolve, 0));
      busySince = Date.now();
    }
    const next = steps.next();
    if (next.done) return next.value;
  }
}
