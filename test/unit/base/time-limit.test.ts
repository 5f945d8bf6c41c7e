import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { withTimeLimit } from '../../../src/base/time-limit.js';

test('the limit outlasts a garbage collection', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc');
  const signal = withTimeLimit(new AbortController().signal, 300);
  await setImmediate();
  collectGarbage();
  await expect.poll(() => signal.aborted, { timeout: 30_000 }).toBe(true);
});

test('the outer signal ends it sooner', () => {
  const outer = new AbortController();
  const signal = withTimeLimit(outer.signal, 60_000);
  expect(signal.aborted).toBe(false);
  outer.abort();
  expect(signal.aborted).toBe(true);
});
