import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { configMap, IDLE, manifest, names } from './support.js';

test('leaving dev mode removes the dev objects, and leaves the deployed ones', async () => {
  const box = await createSandbox();
  await box.writeApp({
    ...IDLE,
    components: [manifest('for-dev', [configMap('dev')]), manifest('for-release', [configMap('release')])],
    commands: [{ id: 'release', apply: { component: 'for-release', group: { kind: 'deploy', isDefault: true } } }],
  });
  await box.ok('deploy');
  const deployed = await box.leftovers();
  expect(deployed).toContain('configmap/release');

  const dev = box.start('dev --random-ports --api-server=false');
  await dev.waitFor('Watching for changes');
  expect(await names(box, 'configmaps')).toEqual(expect.arrayContaining(['dev', 'release']));
  expect((await dev.stop()).code).toBe(0);
  await expect.poll(() => box.leftovers()).toEqual(deployed);
});
