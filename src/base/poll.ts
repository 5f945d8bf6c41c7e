import { setTimeout as delay } from 'node:timers/promises';
import { Backoff } from './backoff.js';

export interface PollOptions {
  signal?: AbortSignal;
  backoff?: Backoff;
}

/**
 * Calls `look` until `settled` accepts its result or the timeout expires, and returns the last result. Use it only when
 * there is no event to wait for, such as for another process's file or a state that spans several kinds of object.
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
