import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ReadLimiter } from '../../../src/cluster/read-limiter.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function burst(readLimiter: ReadLimiter, count: number) {
  const started = [];
  for (let index = 0; index < count; index++) void readLimiter.run(() => new Promise((finish) => started.push(finish)));
  return started;
}

/** A limiter that has seen a new socket get as far as these events, and no further. */
function afterSocket(...events: string[]) {
  const [readLimiter, socket] = [new ReadLimiter(), new EventEmitter()];
  readLimiter.measure(socket);
  for (const event of events) socket.emit(event);
  return readLimiter;
}

test('with low latency, two reads run at a time', async () => {
  const started = burst(afterSocket('connect', 'secureConnect'), 5);
  await vi.advanceTimersByTimeAsync(30);
  expect(started).toHaveLength(2);
  started[0]();
  await vi.advanceTimersByTimeAsync(0);
  expect(started).toHaveLength(3);
});

test.each([
  ['connecting', [], 10],
  ['the handshake', ['connect'], 30],
])('when %s is slow, all reads run at once', async (_what, events, ms) => {
  const started = burst(afterSocket(...events), 5);
  await vi.advanceTimersByTimeAsync(ms);
  expect(started).toHaveLength(5);
});

test('slow reads do not hold the others up for long', async () => {
  const started = burst(new ReadLimiter(), 5);
  await vi.advanceTimersByTimeAsync(100);
  expect(started).toHaveLength(5);
});
