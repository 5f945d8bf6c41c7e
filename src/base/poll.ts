import { setTimeout as delay } from 'node:timers/promises';
import { Backoff } from './backoff.js';

export interface PollOptions {
  signal?: AbortSignal;
  backoff?: Backoff;
}

/**
 * Calls `look` until its result is `settled` or the time is up, and returns the last result. Use it only for what
 * sends no event, such as a file of another process, or a state that spans several kinds of object.
 */
export async function poll<T>(
  { signal, backoff = new Backoff(50, 1000) }: PollOptions,
  timeoutMs: number,
  look: () => T | Promise<T>,
  settled: (result: T) => boolean = Boolean,
): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    const result = await look();
    const left = deadline - performance.now();
    if (settled(result) || left <= 0) return result;
    await delay(Math.min(backoff.next(), left), undefined, { signal });
  }
}
