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

const dependingOn = (...names) => ({ rest: { attributes: { 'dev.odo.depends-on': names } } });

test('names pick components for push, status and logs', async () => {
  const box = await createSandbox({ name: 'web' });
  const [api, other, above] = [box.component('api'), box.component('other'), { cwd: '..' }];
  await Promise.all([box.writeApp(dependingOn('api')), api.writeApp(), other.writeApp()]);
  const states = async (names = '') =>
    (await box.ok(`status --all ${names} -o json`, above)).json.items.map(
      ({ metadata, status }) => `${metadata.name} ${status.health?.status ?? status.state}`,
    );

  const alone = await box.ok('push --all web', above);
  expect(alone.stderr).toMatch(/devfile.yaml:\d+:\d+[^]*"web" depends on "api", which does not run/);
  expect(await states()).toEqual(['api Not Pushed', 'other Not Pushed', 'web serving']);

  await other.ok('env set Name other -f');
  other.write({ 'devfile.yaml': 'schemaVersion: 2.2.0\ncomponents: 3\n' });
  expect((await box.ok('push --all web api', above)).stderr).toBe('');
  expect(await states('api web')).toEqual(['api serving', 'web serving']);
  expect((await box.ok('status --all api web', above)).stdout).toMatch(
    /^NAME .* HEALTH\napi +Pushed +0 .*serving\nweb /,
  );
  expect((await box.ok('logs --all api web', above)).stdout).toMatch(/\[api\] runtime: listening[^]*\[web\] runtime: /);
  expect((await box.odo('status --all other', above)).stderr).toContain('devfile.yaml:2:');
  expect((await box.odo('logs --all wbe', above)).stderr).toMatch(/no component "wbe"[^]*Did you mean `web`/);
  for (const words of ['push api web', 'watch api web', 'status api web', 'logs api web', 'dev web']) {
    expect(await box.odo(words)).toMatchObject({ code: 1, stderr: expect.stringMatching(/"web"[^]*add --all/) });
  }

  const logs = box.start('logs --all api web -f -o json', above);
  const status = box.start('status --all api web -f -o json', above);
  await status.waitFor(/"health":\{"status":"serving".*"component":"api"/);
  api.setMessage('edited');
  await api.ok('push');
  await logs.waitFor(/"text":"listening: edited".*"component":"api"/);
  expect([(await logs.stop()).code, (await status.stop()).code]).toEqual([0, 0]);

  await box.ok('app delete -f', above);
  expect(await box.leftovers()).toEqual([]);
});

test('dev --all holds a component back until the one that it depends on serves, and removes all at its end', async () => {
  const box = await createSandbox({ name: 'web' });
  const api = box.component('api');
  await Promise.all([box.writeApp(dependingOn('api')), api.writeApp()]);
  api.write({ 'server.js': 'throw new Error("broken")' });

  const dev = box.terminal('dev --all --random-ports', { cwd: '..', env: { NO_COLOR: '1' } });
  await dev.waitFor('"web" will start when "api" serves');
  expect((await box.ok('status')).stdout).toContain('Not Pushed');
  api.setMessage('fixed');
  await dev.waitFor(/Waiting for something to change in api, web\. Press p/);
  expect([await api.get(), await box.get()]).toEqual(['fixed', 'hello']);
  dev.write('p');
  await dev.waitFor(/No changes[^]*No changes/);

  dev.write('\x03');
  expect((await dev.exited).code).toBe(0);
  expect(await box.leftovers()).toEqual([]);
});

test('dev --all that is stopped during that wait starts nothing more, and cleans up', async () => {
  const box = await createSandbox({ name: 'web' });
  const api = box.component('api');
  await Promise.all([box.writeApp(dependingOn('api')), api.writeApp({ build: 'false' })]);

  const dev = box.start('dev --all --random-ports', { cwd: '..' });
  await dev.waitFor('"web" will start when "api" serves');
  const { code, stdout } = await dev.stop();
  expect([code, stdout.includes('[web]')]).toEqual([0, false]);
  expect(await box.leftovers()).toEqual([]);
});

test.each([
  ['db', /devfile.yaml:\d+:\d+[^]*must be a list of components/],
  [['db', 'My App'], /devfile.yaml:\d+:\d+[^]*not the name of a component/],
])('dev.odo.depends-on: %j is an error', async (value, message) => {
  const box = await createSandbox();
  await box.writeApp({ rest: { attributes: { 'dev.odo.depends-on': value } } });
  const { code, stdout, stderr } = await box.odo('validate');
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(message)]);
});
