import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('two components linked to each other can be pushed from nothing', async () => {
  const ping = await createSandbox({ name: 'ping' });
  const pong = ping.component('pong');
  await Promise.all([ping.writeApp(), pong.writeApp()]);
  const linking = pong.start('link ping --wait-for-target');
  await linking.waitFor('Waiting for ping to appear');
  await ping.ok('push');
  await linking.succeeded();
  await pong.ok('push');
  await ping.ok('link pong');

  await ping.ok('app delete app --force');
  expect((await ping.ok('push')).stderr).toContain('The linked component "pong" is not pushed');
  await expect.poll(() => ping.get('/env/COMPONENT_PONG_PORT')).toBe(String(pong.port));
});

test('a service that cannot be made here changes nothing', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const devfile = box.read('devfile.yaml');
  box.write({
    'two.yaml':
      'apiVersion: a.example/v1\nkind: A\nmetadata: {name: a}\n---\napiVersion: a.example/v1\nkind: A\nmetadata: {name: b}\n',
  });
  const refusals = [
    ['service create postgresql', 'Use --platform podman, docker or cluster'],
    ['service create postgres', 'Did you mean `postgresql`?'],
    ['service create redis -p size=big', 'Parameter "size" must match'],
    ['service create redis -p hunter2', 'A value of -p is not of the form KEY=VALUE'],
    ['service create redis Cache', 'not a valid service name'],
    ['service create --from-file two.yaml', 'two.yaml:5:1'],
    ['service create', 'no terminal to ask on'],
    ['service delete db -f', 'There is no service "db"'],
  ];
  for (const [command, message] of refusals) {
    expect(await box.odo(command)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  }
  expect(box.read('devfile.yaml')).toBe(devfile);
  expect(await box.leftovers()).toEqual([]);
});

test('a malformed link is reported with its place', async () => {
  const box = await createSandbox();
  const inlined =
    'apiVersion: binding.operators.coreos.com/v1alpha1\nkind: ServiceBinding\nmetadata: {name: db}\nspec: {}\n';
  await box.writeApp({ components: [{ name: 'db', kubernetes: { inlined } }] });
  expect((await box.odo('push')).stderr).toMatch(/devfile\.yaml:\d+:\d+.*needs a list of one or more `spec.services`/s);
  await box.ok('remove binding --name db');
  expect(box.read('devfile.yaml')).not.toContain('ServiceBinding');
});
