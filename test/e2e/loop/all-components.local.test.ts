import { expect, test } from 'vitest';
import { createSandbox, httpGet } from '../../support/index.js';

test('push --all and watch --all handle every component, link targets first', async () => {
  const box = await createSandbox({ name: 'alpha' });
  const [backend, above] = [box.component('backend'), { cwd: '..' }];
  await Promise.all([box.writeApp(), backend.writeApp()]);
  await box.ok('push --all', above);
  await box.ok('link backend');
  await Promise.all([box.ok('delete -f'), backend.ok('delete -f')]);

  const { stdout } = await box.ok('push --all', above);
  expect(stdout).toMatch(/\[backend\] .*Pushed[^]*\[alpha\] .*Applying/);
  await expect.poll(() => box.get('/env/COMPONENT_BACKEND_PORT')).not.toBe('');

  const watch = box.start('watch --all', above);
  const [, url] = await watch.waitFor(/\[backend\] .*(http:\/\/localhost:\d+)/);
  await watch.waitFor(/\[alpha\] Watching for changes/);
  backend.setMessage('edited');
  await watch.waitFor('[backend] runtime: listening: edited');
  expect(await httpGet(url)).toBe('edited');
  expect((await watch.stop()).code).toBe(0);

  await backend.writeApp({ build: 'false' });
  const failed = await box.odo('push --all', above);
  expect([failed.code, failed.stderr]).toEqual([1, expect.stringContaining('2 of 2 components failed')]);
});
