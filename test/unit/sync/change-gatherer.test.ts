import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ChangeGatherer } from '../../../src/sync/change-gatherer.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Plays events at their times, and returns when each batch was ready, with its size. */
function batchesOf(events: [number, string][], options = {}) {
  const batches = [];
  const start = performance.now();
  const ready = () => batches.push([performance.now() - start, gatherer.take().length]);
  const gatherer = new ChangeGatherer({ looksUnfinished: () => false, ready, ...options });
  for (const [time, path] of events) setTimeout(() => gatherer.add(path), time);
  vi.runAllTimers();
  return batches;
}

const series = (count: number, gap: number) =>
  Array.from({ length: count }, (_, n): [number, string] => [n * gap, `f${n}`]);

test('a lone save is ready after a few milliseconds', () => {
  expect(
    batchesOf([
      [0, 'a.tmp'],
      [1, 'a'],
      [500, 'a'],
    ]),
  ).toEqual([
    [2, 2],
    [501, 1],
  ]);
});

test('a burst is gathered, also one with pauses', () => {
  expect(batchesOf(series(100, 1))).toEqual([[199, 100]]);
  expect(batchesOf(series(20, 30))).toEqual([
    [1, 1],
    [670, 19],
  ]);
});

test('an endless burst is still pushed every 2 s', () => {
  expect(batchesOf(series(250, 20)).map(([time]) => Math.round(time / 1000))).toEqual([0, 2, 4, 5]);
});

test('an emptied file waits for the rest of its save', () => {
  const looksUnfinished = vi.fn().mockReturnValueOnce(true);
  expect(
    batchesOf(
      [
        [0, 'a'],
        [30, 'a'],
      ],
      { looksUnfinished },
    ),
  ).toEqual([[31, 1]]);
});

test('--delay replaces the quiet period', () => {
  expect(batchesOf([[0, 'a']], { quietMs: 3000 })).toEqual([[3000, 1]]);
});
