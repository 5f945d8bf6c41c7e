import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { expectConverges, startWatch, syncsIn } from './trees.js';

test('a Podman watch and a cluster watch share one folder, and both settle', async () => {
  const box = await createSandbox({ platform: 'cluster' });
  const podman = { env: { ...(await createSandbox()).env } };
  await box.writeApp();
  const watches = [await startWatch(box), await startWatch(box, [], podman)];
  box.setMessage('for both');
  await Promise.all([expectConverges(box), expectConverges(box, podman)]);
  for (const { watch } of watches) expect(syncsIn((await watch.stop()).stdout)).toHaveLength(2);
  for (const options of [{}, podman]) expect((await box.ok('push', options)).stdout).toContain('No changes');
});
