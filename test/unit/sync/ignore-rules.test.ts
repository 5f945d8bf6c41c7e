import { expect, test } from 'vitest';
import { FileIndex } from '../../../src/sync/file-index.js';
import { scan } from '../../../src/sync/scan.js';
import { Selection } from '../../../src/sync/selection.js';
import { folderWith } from '../folder.js';

function synced(rules: Record<string, string | Buffer>, paths: string[], options = {}) {
  const root = folderWith({ ...Object.fromEntries(paths.map((path) => [path, ''])), ...rules });
  const found = scan(new Selection(root, options), new FileIndex()).candidates.map(({ path }) => path);
  return paths.filter((path) => found.includes(path));
}

const TARGETS = ['target/a', 'war/target/a', 'ear/target'];

test.each([
  ['a folder at any depth', { '.gitignore': 'target/' }, TARGETS, ['ear/target']],
  ['an anchored name', { '.gitignore': '/target' }, TARGETS, ['war/target/a', 'ear/target']],
  ['negation', { '.gitignore': '*.log\n!keep.log' }, ['a.log', 'x/keep.log'], ['x/keep.log']],
  ['no way back into an ignored folder', { '.gitignore': 'out\n!out/a' }, ['out/a'], []],
  ['case', { '.gitignore': 'Build' }, ['a/Build', 'b/build'], ['b/build']],
  ['comments and escapes', { '.gitignore': '# a\n\\#b\nc  ' }, ['# a', '#b', 'c'], ['# a']],
  ['a nested file', { 'p/a/.gitignore': 'dist' }, ['p/a/dist/x', 'p/a/q/dist', 'p/b/dist/x'], ['p/b/dist/x']],
  ['a nested anchored rule', { 'p/.gitignore': '/x\ny/z' }, ['p/x', 'p/q/x', 'p/y/z', 'p/q/y/z'], ['p/q/x', 'p/q/y/z']],
  ['a nested negation', { '.gitignore': 'dist', 'p/.gitignore': '!dist' }, ['dist/x', 'p/dist/x'], ['p/dist/x']],
  ['a nested file in a folder like a glob', { '[id]/.gitignore': 'x' }, ['[id]/x', 'i/x'], ['i/x']],
  [
    '.odoignore before .gitignore',
    { '.odoignore': 'a', '.gitignore': 'b', 'p/.gitignore': 'c' },
    ['a', 'b', 'p/c'],
    ['b', 'p/c'],
  ],
  ['our own and git, always', { '.gitignore': '!.odo' }, ['.odo/x', 'p/.odo/x', '.git/x', '.github/x'], ['.github/x']],
  ['names of dots', { '.gitignore': 'a' }, ['...', '..a/b'], ['...', '..a/b']],
])('%s', (_, rules, paths, expected) => {
  expect(synced(rules, paths)).toEqual(expected);
});

test.each([
  ['CRLF', Buffer.from('a\r\nb\r\n')],
  ['CR', Buffer.from('a\rb')],
  ['a byte order mark', Buffer.from('\uFEFFa\nb')],
  ['UTF-16', Buffer.from('\uFEFFa\r\nb', 'utf16le')],
])('an ignore file with %s selects the same files', (_, bytes) => {
  expect(synced({ '.odoignore': bytes }, ['a', 'b', 'c'])).toEqual(['c']);
});

test('a rule in a legacy code page is refused, but not a comment', () => {
  const saved = (text: string) => ({ '.odoignore': Buffer.from(text, 'latin1') });
  expect(synced(saved('# café\na'), ['a', 'b'])).toEqual(['b']);
  const refusal = expect.objectContaining({ position: expect.objectContaining({ line: 2 }) });
  expect(() => synced(saved('a\ncafé'), ['café'])).toThrow(refusal);
});

test('options replace the files and let .git in', () => {
  const options = { patterns: ['b'], syncGitFolder: true };
  expect(synced({ '.gitignore': 'a' }, ['a', 'b', '.git/HEAD'], options)).toEqual(['a', '.git/HEAD']);
});
