import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('a database in a crash loop gets no ✓, also while a try runs', async () => {
  const box = await createSandbox();
  const command = ['sh', '-c', 'until [ -e /projects/end ]; do sleep 0.1; done; sleep 2; exit 3'];
  await box.writeApp({
    components: [{ name: 'db', container: { image: 'node-busybox', command, mountSources: true } }],
  });
  expect((await box.ok('push')).stdout).toContain('✓  Pushed');

  // The app opens its port after the database has ended once.
  box.write({ end: '' });
  box.write({ 'server.js': `setTimeout(() => { ${box.read('server.js')} }, 6000);` });
  const { stdout, stderr } = await box.ok('push');
  expect(stderr).toMatch(/Container "db" ended.*\n.*`odo log --container db`/);
  expect(stdout).toMatch(/^Pushed "sample"/m);
  expect((await box.ok('list')).stdout).toMatch(/crashed: .*"db"/);
});

test('list gives the reason why the last push could not start a pod', async () => {
  const box = await createSandbox();
  await box.writeApp({ image: `${process.env.TEST_REGISTRY}/absent:1` });
  expect((await box.odo('push')).code).toBe(1);
  expect((await box.ok('list')).stdout).toMatch(/pending: .*absent:1/);
});
