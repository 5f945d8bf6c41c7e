import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { containerTree, inContainer, startWatch } from './trees.js';

// The component is one folder of a larger repository.
const box = useSandbox();
const git = (...args: string[]) => box.spawn(['git', ...args]).succeeded();
const paths = async () => Object.keys(await containerTree(box));

beforeAll(async () => {
  await box.writeApp();
  box.write({ '.env': 'secret', 'wrapper.jar': 'jar', 'other.jar': '', 'lib/a': 'a', 'lib/b': 'b', 'run.sh': '' });
  fs.symlinkSync('lib/a', box.path('sound'));
});

test('files that become ignored are removed with a warning, and tracked ones stay', async () => {
  await box.ok('push');
  expect(await paths()).toContain('.env');
  box.write({ '../.gitignore': '.env\n*.jar\n/home\n' });
  await git('init', '-q', '..');
  await git('add', '-f', 'wrapper.jar');
  const { stdout, stderr } = await box.ok('push');
  expect(stderr).toContain('removed from the container: .env, other.jar');
  expect(stdout).toContain('Syncing files: removed .env, other.jar [');
  expect((await paths()).filter((path) => /env|jar/.test(path))).toEqual(['wrapper.jar']);
});

test('a link that dangles in the container gets one warning', async () => {
  fs.symlinkSync('.env', box.path('settings'));
  fs.symlinkSync('/bin/sh', box.path('shell'));
  expect((await box.ok('push')).stderr).toMatch(/not in the container: settings -> \.env\n/);
  box.write({ 'lib/a': 'edited' });
  expect((await box.ok('push')).stderr).not.toContain('settings');
});

test('a watch names what it syncs, follows `git add -f`, and passes over a swap file', async () => {
  const { watch } = await startWatch(box);
  box.write({ '.server.js.swp': 'typing', 'esc\x1b[2J': 'x' });
  await watch.waitFor('Syncing files: esc\\u001b[2J [');
  await git('add', '-f', 'other.jar');
  await watch.waitFor('Syncing files: other.jar [');
  expect(await paths()).not.toContain('.server.js.swp');
  await watch.stop();
});

test('a push path in another folder of the repository is synced and watched', async () => {
  const withPaths = (local: string) =>
    `  - id: run\n    attributes: ${JSON.stringify({ 'dev.odo.push.path:.': '.', [`dev.odo.push.path:${local}`]: 'shared' })}\n`;
  const devfile = box.read('devfile.yaml');
  box.write({ 'devfile.yaml': devfile.replace('  - id: run\n', withPaths('../shared')) });
  box.write({ '../shared/util.js': 'one', '../shared/.env': '' });
  const { watch } = await startWatch(box);
  expect(await inContainer(box, 'ls -A shared')).toBe('util.js');
  box.write({ '../shared/util.js': 'two' });
  await expect.poll(() => box.get('/file/shared/util.js')).toBe('two');
  await watch.stop();
  expect((await box.ok('push')).stdout).not.toContain('Syncing');

  box.write({ 'devfile.yaml': devfile.replace('  - id: run\n', withPaths('../../shared')) });
  expect((await box.odo('push')).stderr).toContain('leaves the git repository');
});
