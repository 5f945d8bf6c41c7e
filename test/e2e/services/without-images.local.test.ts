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

test('unlink keeps a manifest that was edited or has no record, and a new link overwrites neither', async () => {
  const box = await createSandbox();
  const backend = box.component('backend');
  await Promise.all([box.writeApp(), backend.writeApp()]);
  await backend.ok('push');
  const devfile = box.read('devfile.yaml');
  const [file, second] = ['', '-2'].map((number) => `kubernetes/odo-service-sample-backend-app${number}.yaml`);

  // As after a link by release 4.0.0, or in a fresh clone.
  await box.ok('link backend');
  box.remove('.odo/odo-written.json');
  expect((await box.ok('unlink backend')).output).toContain(`Kept ${file}`);
  await box.ok('link backend');
  expect(box.read('devfile.yaml')).toContain(file);

  const edited = `# Mine\n${box.read(file)}`;
  box.write({ [file]: edited });
  expect((await box.ok('unlink backend')).output).toContain(`Kept ${file}`);
  expect(box.read('devfile.yaml')).toBe(devfile);
  expect((await box.ok('list binding -o json')).json).toEqual({});

  await box.ok('link backend');
  expect(box.read('devfile.yaml')).toContain(second);
  expect((await box.ok('unlink backend')).output).not.toContain('Kept');
  expect([box.read(file), box.exists(second)]).toEqual([edited, false]);
});
