import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { isGitFolderName, isInFolder } from '../../../src/base/links.js';
import { withFileLock } from '../../../src/base/lock.js';
import { whileLocked } from '../../../src/loop/push-lock.js';

test.each(['.git', '.GIT', '.git.', '.git ', 'GIT~1', '.git::$INDEX_ALLOCATION', '.g\u200cit'])(
  '%j is .git',
  (name) => {
    expect(isGitFolderName(name)).toBe(true);
  },
);

test.each(['.github', '.gitignore', 'git', 'a.git'])('%j is not .git', (name) => {
  expect(isGitFolderName(name)).toBe(false);
});

test('a folder holds itself and odd names, but not a neighbour whose name begins alike', () => {
  expect(['/a', '/a/..b', '/ab', '/'].map((path) => isInFolder(path, '/a'))).toEqual([true, true, false, false]);
});

test.each([
  ['an edit', (folder, work) => withFileLock(join(folder, '.odo/env/env.yaml'), work)],
  ['a push', (folder, work) => whileLocked({}, { component: { folder }, platform: { name: 'local' } }, work)],
])('the lock of %s makes nothing behind a .odo that leads out of the project', (_, lock) => {
  const root = fs.mkdtempSync(join(tmpdir(), 'odo-links-'));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  const [project, outside] = ['project', 'outside'].map((name) => join(root, name));
  for (const folder of [project, outside]) fs.mkdirSync(folder);
  fs.symlinkSync(outside, join(project, '.odo'));
  const work = vi.fn();
  expect(() => lock(project, work)).toThrow('leads out of the project');
  expect([fs.readdirSync(outside), work.mock.calls]).toEqual([[], []]);
});
