/** Runs the tasks of each key one after another, in the order of the calls. A failure does not stop the next. */
export class TaskQueues {
  private readonly tails = new Map<string, Promise<unknown>>();

  run<T>(key: string, task: () => Promise<T>): Promise<T> {
    const result = (this.tails.get(key) ?? Promise.resolve()).then(task);
    const forget = (): unknown => this.tails.get(key) === tail && this.tails.delete(key);
    const tail: Promise<unknown> = result.then(forget, forget);
    this.tails.set(key, tail);
    return result;
  }

  /** Resolves when the tasks given so far have ended. */
  async idle(): Promise<void> {
    await Promise.all(Array.from(this.tails.values()));
  }
}
