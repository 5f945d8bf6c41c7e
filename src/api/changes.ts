/** Tells those who wait, and those who listen, that something may have changed. */
export class Changes {
  private readonly listeners = new Set<() => void>();

  readonly notify = (): void => {
    for (const listener of this.listeners) listener();
  };

  listen(listener: () => void): void {
    this.listeners.add(listener);
  }

  /** Resolves at the next change, or after this time. */
  next(timeoutMs: number): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.listeners.delete(done);
        resolve();
      };
      const timer = setTimeout(done, timeoutMs).unref();
      this.listeners.add(done);
    });
  }
}
