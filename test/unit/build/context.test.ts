import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { listContext, readIgnoreRules } from '../../../src/build/context.js';
import { Dockerignore } from '../../../src/build/dockerignore.js';
import { folderWith } from '../folder.js';

const empty = (names: string[]) => Object.fromEntries(names.map((name) => [name, '']));

test("a context follows Docker's rules, not Git's", () => {
  const rules = Buffer.from(
    '\uFEFF# notes\r\n*.log\r\ndocs\r\n!docs/api/keep.md\r\nREADME\r\n.dockerignore',
    'utf16le',
  );
  const names = ['a.log', 'src/b.log', 'docs/x.md', 'docs/api/keep.md', 'readme', '.odo/env/env.yaml'];
  const folder = folderWith({ ...empty(names), '.dockerignore': rules });
  symlinkSync('.', join(folder, 'loop'));
  const expected = ['docs', 'docs/api', 'docs/api/keep.md', 'loop', 'readme', 'src', 'src/b.log'];
  expect(listContext(folder, readIgnoreRules(folder)).sort()).toEqual(expected);
});

test.each([
  ['**.pem', ['key.pem', 'deep/er/key.pem', '.pem'], ['key.pem.txt', 'keypem']],
  ['c+d.txt', ['c+d.txt'], ['ccd.txt']],
  ['app/(admin)/*', ['app/(admin)/page'], ['app/admin/page']],
  ['{a,b}*\nx|y*\n$z*', ['{a,b}', 'x|y', '$z'], ['a', 'x', 'y']],
  ['**/secret', ['secret', 'a/b/secret/inner'], ['topsecret']],
  ['a/**/z\nlog**', ['a/z', 'a/b/c/z', 'logs/today'], ['a/y', 'blog']],
  ['?.txt', ['a.txt', '😀.txt'], ['ab.txt']],
  ['[a-c]1\n[^a-c]2\n[!a]3', ['b1', 'd2', '!3', 'a3'], ['d1', 'b2', 'b3']],
  ['\\[id\\]\n\\*', ['[id]', '*'], ['i']],
  ['  /a/./b/../c/  \n./d//e', ['a/c/f', 'd/e'], ['a/b']],
  ['#a\n #b', ['#b'], ['#a']],
  ['.\n/', [], ['a']],
  ['*\n! src\nsrc/*.key', ['a', 'src/a.key'], ['src/a']],
  ['build\n!**/keep', ['build/a'], ['build/deep/keep']],
  ['**/*.md\n!docs', ['docs/a.md'], ['docs/a']],
  ['a\n!a/b\na', ['a/b'], []],
  ['*\n!**/*.json', ['.odo/index.json'], ['a/b.json']],
])('%j leaves out %j and keeps %j', (text, ignored, kept) => {
  const files = [...ignored, ...kept];
  const folder = folderWith({ ...empty(files), '.dockerignore': text });
  const paths = listContext(folder, readIgnoreRules(folder));
  expect(files.filter((file) => paths.includes(file))).toEqual(kept);
});

test.each(['[a', '[]', '[z-a]', 'a\\', '!'])('%s is refused at its line', (pattern) => {
  const folder = folderWith({ '.dockerignore': `# notes\n${pattern}` });
  const position = expect.objectContaining({ file: join(folder, '.dockerignore'), line: 2 });
  expect(() => readIgnoreRules(folder)).toThrow(expect.objectContaining({ position }));
});

test("a Dockerfile's own rules replace the context's, even if there are none", () => {
  const folder = folderWith({ ...empty(['a', 'Dockerfile.dockerignore']), '.dockerignore': 'a' });
  expect(listContext(folder, readIgnoreRules(folder, join(folder, 'Dockerfile')))).toContain('a');
  expect(listContext(folder, readIgnoreRules(folder, join(folder, 'Other')))).not.toContain('a');
});

test('an ignored folder is read only if an exception can match in it', () => {
  const ignore = new Dockerignore(['*', '!README.md', '!docs/api/*.md']);
  const folders = ['node_modules', 'docs', 'docs/api/v1', 'docs/other'];
  expect(folders.filter((folder) => ignore.mayIncludeBelow(folder))).toEqual(['docs', 'docs/api/v1']);
});
