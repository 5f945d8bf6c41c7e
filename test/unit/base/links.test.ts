import { expect, test } from 'vitest';
import { isGitFolderName, isInFolder } from '../../../src/base/links.js';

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
