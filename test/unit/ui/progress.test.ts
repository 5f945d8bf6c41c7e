import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress } from '../../../src/ui/progress.js';
import { formatBytes, formatDuration } from '../../../src/ui/units.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('off a terminal, only a step that lasts gets lines, and only when it has moved on', () => {
  const lines = [];
  const progress = new Progress({ isTerminal: false, line: (text) => lines.push(text) });
  progress.start(1, 'Quick');
  progress.end(1);
  progress.start(2, 'Syncing');
  progress.update(2, { bytes: 1536, totalBytes: 3 * 2 ** 30 });
  vi.advanceTimersByTime(20_000);
  progress.update(2, { bytes: 2 ** 30 });
  vi.advanceTimersByTime(20_000);
  progress.end(2);
  expect(lines).toEqual([' •  Syncing (1.5 KiB of 3.0 GiB)  ...', ' •  Syncing (1.0 GiB of 3.0 GiB)  ...']);
  expect(vi.getTimerCount()).toBe(0);
});

test("a component's name begins the line, as it does once the step has ended", () => {
  const lines = [];
  new Progress({ isTerminal: false, line: (text) => lines.push(text) }).start(1, 'Syncing', '[api] ');
  vi.advanceTimersByTime(1000);
  expect(lines).toEqual(['[api]  •  Syncing  ...']);
});

test('units', () => {
  expect([0, 999.7, 59_990, 61_000].map(formatDuration)).toEqual(['0ms', '1.0s', '1m0s', '1m1s']);
  expect([0, 1023, 1024].map(formatBytes)).toEqual(['0 B', '1023 B', '1.0 KiB']);
});
