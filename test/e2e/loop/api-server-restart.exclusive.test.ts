import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { admin, createSandbox, httpGet, ROOT } from '../../support/index.js';
import { expectSynced, startWatch } from './trees.js';

test('watch outlasts a restart of the API server', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const { watch, url } = await startWatch(box);

  execFileSync(`${ROOT}/test/cluster/cluster`, ['restart', 'kube-apiserver']);
  box.setMessage('saved while it was away');
  await watch.waitFor('Trying again');
  await expect.poll(() => httpGet(url), { timeout: 150_000 }).toBe('saved while it was away');
  await expect.poll(() => admin.request('GET', '/readyz')).toBe('ok');
  await expectSynced(box);
  expect((await watch.stop()).code).toBe(0);
});
