import { setTimeout as delay } from 'node:timers/promises';
import type { Context } from './context.js';

const FIRST_PAUSE_MS = 50;
const LONGEST_PAUSE_MS = 2000;

/**
 * Looks until the result is `settled` or the time is up, and returns the last result. It is not a watch, because
 * what is waited for spans several objects and kinds, or a command in a container.
 */
export async function poll<T>(
  context: Context,
  timeoutMs: number,
  look: () => Promise<T>,
  settled: (result: T) => boolean = Boolean,
): Promise<T> {
  const deadline = performance.now() + timeoutMs;
  for (let pause = FIRST_PAUSE_MS; ; pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)) {
    const result = await look();
    const left = deadline - performance.now();
    if (settled(result) || left <= 0) return result;
    await delay(Math.min(pause, left), undefined, { signal: context.signal });
  }
}
