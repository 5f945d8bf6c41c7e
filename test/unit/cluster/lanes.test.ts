import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Lanes } from '../../../src/cluster/lanes.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function burst(lanes: Lanes, count: number) {
  const started = [];
  for (let index = 0; index < count; index++) void lanes.run(() => new Promise((finish) => started.push(finish)));
  return started;
}

test('near a server, two reads run at a time', async () => {
  const lanes = new Lanes();
  lanes.measure({ connecting: false });
  const started = burst(lanes, 5);
  await vi.advanceTimersByTimeAsync(10);
  expect(started).toHaveLength(2);
  started[0]();
  await vi.advanceTimersByTimeAsync(0);
  expect(started).toHaveLength(3);
});

test('far from it, all do', async () => {
  const lanes = new Lanes();
  lanes.measure({ connecting: true });
  const started = burst(lanes, 5);
  await vi.advanceTimersByTimeAsync(10);
  expect(started).toHaveLength(5);
});

test('slow reads do not hold the others up for long', async () => {
  const started = burst(new Lanes(), 5);
  await vi.advanceTimersByTimeAsync(100);
  expect(started).toHaveLength(5);
});
