import { expect, onTestFinished, test, vi } from 'vitest';
import { FileIndex } from '../../../src/sync/file-index.js';
import { Selection } from '../../../src/sync/selection.js';
import { TreeWatch } from '../../../src/sync/tree-watch.js';
import { folderWith } from '../folder.js';

test('a file that was read just after a write is looked at again, with no second event', async () => {
  const ready = vi.fn();
  const selection = new Selection(folderWith({ page: 'first' }), {});
  const watch = new TreeWatch({ selection, index: () => new FileIndex(), ready, polling: vi.fn() });
  onTestFinished(() => watch.close());
  watch.lookAgain(['page']);
  expect(watch.take()).toEqual([]);
  await vi.waitUntil(() => ready.mock.calls.length > 0, { timeout: 30_000 });
  expect(watch.take()).toEqual(['page']);
});

test.each([
  [8192, 51],
  [8193, 1],
])('a save that leaves %i bytes is ready after %i ms', (size, expectedMs) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const selection = new Selection(folderWith({ page: 'x'.repeat(size) }), {});
  const began = performance.now();
  const ready = vi.fn(() => performance.now() - began);
  const watch = new TreeWatch({ selection, index: () => new FileIndex(), ready, polling: vi.fn() });
  watch.observer['listener'].changed('page');
  vi.runAllTimers();
  expect(ready).toHaveReturnedWith(expectedMs);
});
