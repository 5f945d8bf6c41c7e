import { setTimeout as delay } from 'node:timers/promises';

/** Exponential back-off: each delay is twice the previous one, up to a maximum. */
export class Backoff {
  private pauseMs: number;

  constructor(
    private readonly firstMs: number,
    private readonly longestMs: number,
  ) {
    this.pauseMs = firstMs;
  }

  next(): number {
    const { pauseMs } = this;
    this.pauseMs = Math.min(pauseMs * 2, this.longestMs);
    return pauseMs;
  }

  wait(signal?: AbortSignal): Promise<void> {
    return delay(this.next(), undefined, { signal });
  }

  reset(): void {
    this.pauseMs = this.firstMs;
  }
}

/** Blocks the whole process, for synchronous code that has to wait. */
export function sleepSync(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}
