import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { execCommand, inContainer, startWatch } from './trees.js';

const box = useSandbox();

beforeAll(async () => {
  await box.writeApp({
    build: 'mkdir -p modules && echo "locked $(cat deps)" | tee modules/deps.lock >deps.lock',
    commands: [
      execCommand('migrate', 'mkdir -p db/migrations && echo up | tee db/migrations/x.tmp >"db/migrations/a b"'),
    ],
  });
  const attributes = "    attributes: { dev.odo.sync-back: [deps.lock, migrations/, '!*.tmp', gen/api] }\n";
  const devfile = box.read('devfile.yaml').replace('  - name: runtime\n', (line) => line + attributes);
  box.write({ 'devfile.yaml': devfile, deps: '1', '.gitignore': '.odo\nmodules/\ngen/\n' });
});

test("a build's file comes back and is no change; one in an ignored folder does not", async () => {
  expect((await box.ok('push')).stdout).toContain('Copied back deps.lock');
  expect([box.read('deps.lock'), box.exists('modules')]).toEqual(['locked 1\n', false]);
  expect((await box.ok('push')).stdout).toContain('No changes');
});

test('files come back after `run` and `exec`, also ignored ones that a pattern names', async () => {
  await box.ok('run migrate');
  expect([box.read('db/migrations/a b'), box.exists('db/migrations/x.tmp')]).toEqual(['up\n', false]);
  for (const version of ['1', '2']) {
    expect(await inContainer(box, `mkdir -p gen && echo ${version} >gen/api`)).toBe('');
    expect(box.read('gen/api')).toBe(`${version}\n`);
  }
  expect((await box.ok('push')).stdout).toContain('No changes');
});

test('a local edit or deletion wins', async () => {
  box.write({ 'deps.lock': 'mine', 'gen/api': 'mine' });
  box.remove('db/migrations/a b');
  await inContainer(box, 'echo theirs | tee deps.lock gen/api "db/migrations/a b"');
  expect([box.read('deps.lock'), box.read('gen/api'), box.exists('db/migrations/a b')]).toEqual([
    'mine',
    'mine',
    false,
  ]);
});

test('under watch, a file that comes back starts no second build', async () => {
  const { watch } = await startWatch(box);
  const builds = () => watch.text.match(/✓ +Running "build"/g)?.length;
  box.write({ deps: '2' });
  await expect.poll(() => box.read('deps.lock')).toBe('locked 2\n');
  await inContainer(box, 'echo later >db/migrations/b');
  expect(box.read('db/migrations/b')).toBe('later\n');
  box.setMessage('last');
  await watch.waitFor('listening: last');
  expect(builds()).toBe(3);
  await watch.stop();
});

test('validate checks the list, and says where it has no effect', async () => {
  const devfile = box.read('devfile.yaml');
  box.write({ 'devfile.yaml': devfile.replace('gen/api]', '../api]') });
  const refused = await box.odo('validate');
  expect(refused).toMatchObject({ code: 1, output: expect.stringMatching(/devfile\.yaml:\d+:\d+[^]*cannot leave/) });

  const misplaced = devfile.replace('  - id: migrate\n', '$&    attributes: { dev.odo.sync-back: [a] }\n');
  box.write({ 'devfile.yaml': misplaced });
  expect((await box.ok('validate')).output).toContain('`dev.odo.sync-back` has no effect here');
});
