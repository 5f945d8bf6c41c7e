/** Runs one piece of work at a time, in order. One that fails does not stop those behind it. */
export class WorkQueue {
  private last: Promise<unknown> = Promise.resolve();
  private pending = 0;

  /** Whether work is running or waiting. */
  get busy(): boolean {
    return this.pending > 0;
  }

  add(work: () => Promise<void>): Promise<void> {
    this.pending++;
    const done = this.last.then(work).finally(() => this.pending--);
    this.last = done.catch(() => undefined);
    return done;
  }

  /** Resolves when no work is running or waiting. */
  async idle(): Promise<void> {
    while (this.busy) await this.last;
  }
}
