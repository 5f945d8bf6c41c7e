import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ReadLimiter } from '../../../src/cluster/read-limiter.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function burst(readLimiter: ReadLimiter, count: number) {
  const started = [];
  for (let index = 0; index < count; index++) void readLimiter.run(() => new Promise((finish) => started.push(finish)));
  return started;
}

test('with low latency, two reads run at a time', async () => {
  const readLimiter = new ReadLimiter();
  readLimiter.measure({ connecting: false });
  const started = burst(readLimiter, 5);
  await vi.advanceTimersByTimeAsync(10);
  expect(started).toHaveLength(2);
  started[0]();
  await vi.advanceTimersByTimeAsync(0);
  expect(started).toHaveLength(3);
});

test('with high latency, all reads run at once', async () => {
  const readLimiter = new ReadLimiter();
  readLimiter.measure({ connecting: true });
  const started = burst(readLimiter, 5);
  await vi.advanceTimersByTimeAsync(10);
  expect(started).toHaveLength(5);
});

test('slow reads do not hold the others up for long', async () => {
  const started = burst(new ReadLimiter(), 5);
  await vi.advanceTimersByTimeAsync(100);
  expect(started).toHaveLength(5);
});
