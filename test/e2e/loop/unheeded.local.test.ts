// What a push cannot put into effect, it names.
import { expect, test } from 'vitest';
import { createSandbox, freePort } from '../../support/index.js';

test('a fault is named with its place at each push, and a limit of the platform once for each value', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const plain = box.read('devfile.yaml');
  const write = (account) => {
    const attributes = `    attributes:\n      dev.odo.env-file: [.env]\n      pod-overrides: {spec: {serviceAccountName: ${account}}}\n`;
    box.write({ 'devfile.yaml': plain.replace('  - name: runtime\n', `$&${attributes}`) });
  };
  write('one');
  box.write({ '.odo/env/env.yaml': 'ComponentSettings:\n  Name: sample\n  Url:\n    - Name: gone\n' });
  const warnings = async (line = 'push') => (await box.ok(line)).stderr;

  const first = await warnings('push other');
  expect(first).toMatch(/devfile\.yaml:7:\d+.*`dev\.odo\.env-file` of the component "runtime" has no effect/);
  expect(first).toMatch(/devfile\.yaml:8:\d+.*serviceAccountName.* the local platform does not support it/);
  expect(first).toMatch(/env\.yaml:4:\d+.*The URL "gone" has no effect/);
  expect(first).toContain('The name "other" has no effect');

  const second = await warnings();
  expect(second).toContain('Did you mean `dev.odo.env-files`?');
  expect(second).not.toContain('serviceAccountName');
  write('two');
  expect(await warnings()).toContain('serviceAccountName');
});

test('an edit of what takes effect only once is named', async () => {
  const box = await createSandbox();
  const library = box.component('library');
  library.write({ 'lib.txt': 'one' });
  const git = (line) =>
    library.spawn(['git', '-c', 'user.name=t', '-c', 'user.email=t@example.test', ...line.split(' ')]).succeeded();
  for (const line of ['init -qb main', 'add .', 'commit -qm one', 'tag v1', 'mv lib.txt new.txt', 'commit -qm two'])
    await git(line);
  const write = (revision) => {
    const project = { name: 'library', git: { remotes: { origin: library.dir }, checkoutFrom: { revision } } };
    return box.writeApp({ rest: { schemaVersion: '2.2.2', dependentProjects: [project] } });
  };
  await write('v1');
  expect((await box.ok('push')).stderr).toBe('');

  await write('main');
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('name: sample', 'name: shop') });
  const { stderr } = await box.ok('push');
  expect(stderr).toContain('odo config set Name shop');
  expect(stderr).toContain('delete .odo/projects/library');

  box.remove('.odo/projects/library');
  expect((await box.ok('push')).stderr).toBe('');
  await expect.poll(() => box.get('/file/library/new.txt')).toBe('one');
});

test('a new component gets no warning', async () => {
  const box = await createSandbox();
  await box.ok('create nodejs --starter');
  await box.ok(`url create --exposed-port ${await freePort()}`);
  const { stdout, stderr } = await box.ok('push');
  expect([stderr, stdout]).toEqual(['', expect.stringContaining('the local platform has no limits')]);
  expect((await box.ok('push')).stdout).not.toContain('limits');
});
