import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { briefList } from '../../../src/sync/names.js';
import { PathMap } from '../../../src/sync/path-map.js';
import { Selection } from '../../../src/sync/selection.js';
import { folderWith } from '../folder.js';
import { git, gitsFiles, repositoryWith, syncedFiles, write } from './git.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const TREES = Number(process.env.MODEL_ROUNDS ?? 40);

const FOLDERS = ['src', 'Build', 'a b', '[id]', '#x', '!y'];
const FILES = ['a.js', 'b.JAR', 'c.jar', '.env', 'out', 'é.log', 'sp ', 'Icon\r', 'Icon'];
const GLOBS = [
  '*',
  '**',
  '*.jar',
  '?.js',
  '[ab].*',
  '[!a]*',
  'build',
  '\\[id]',
  '\\#x',
  '\\!y',
  'sp\\ ',
  'app',
  'Icon\r\r',
];
const folder = fc.array(fc.constantFrom(...FOLDERS), { maxLength: 2 });
const rule = fc
  .tuple(
    fc.constantFrom('', '', '!'),
    fc.constantFrom('', '', '/', '**/'),
    fc.array(fc.constantFrom(...FOLDERS, ...FILES, ...GLOBS), { minLength: 1, maxLength: 2 }),
    fc.constantFrom('', '', '', '/', ' ', '/**'),
  )
  .map(([negation, start, names, end]) => negation + start + names.join('/') + end);
const rules = fc.array(rule, { maxLength: 6, size: 'max' }).map((lines) => lines.join('\n'));
const tree = fc.record({
  component: fc.constantFrom('', 'app', 'src/app'),
  files: fc.array(fc.tuple(folder, fc.constantFrom(...FILES), fc.nat(5)), { minLength: 30, maxLength: 50 }),
  nested: fc.array(fc.tuple(folder, rules), { maxLength: 5, size: 'max' }),
  above: fc.tuple(rules, rules, rules, rules),
  inner: fc.option(fc.constantFrom(...FOLDERS), { freq: 2 }),
  ignoreCase: fc.boolean(),
});

test.each(fc.sample(tree, { seed: SEED, numRuns: TREES }).map((each, n) => [n, each] as const))(
  `generated tree %i of seed ${SEED} syncs what git lists`,
  (_, { component, files, nested, above, inner, ignoreCase }) => {
    const { top, home } = repositoryWith({ '.gitignore': above[0], 'src/.gitignore': above[1] });
    write(top, { '.git/info/exclude': above[2] });
    write(home, { '.config/git/ignore': above[3] });
    git(top, 'config', 'core.ignoreCase', String(ignoreCase));
    const root = join(top, component);
    write(root, { 'devfile.yaml': '' });
    for (const [names, name] of files) write(root, { [join(...names, name)]: '' });
    for (const [names, text] of nested) write(root, { [join(...names, '.gitignore')]: text });
    const isInner = (names: string[]) => inner !== null && names[0] === inner;
    if (inner) git(root, 'init', '-q', '--', inner);
    const tracked = files.filter(([names, , luck]) => luck === 0 && !isInner(names));
    git(
      root,
      '--literal-pathspecs',
      'add',
      '-f',
      'devfile.yaml',
      ...tracked.map(([names, name]) => join(...names, name)),
    );
    expect(syncedFiles(new Selection(root))).toEqual(gitsFiles(root));
  },
);

test('a submodule follows its own rules and index, also under an ignore rule', () => {
  const library = repositoryWith({ '.gitignore': '*.o', 'kept.o': '', 'a.jar': '' }).top;
  git(library, 'add', '-f', '.');
  git(library, 'commit', '-qm', 'first');
  const { top } = repositoryWith({ '.gitignore': '*.jar\nvendor', 'vendor/other': '' });
  git(top, 'submodule', 'add', '-f', library, 'vendor/lib');
  write(top, { 'vendor/lib/built.o': '', 'vendor/lib/new.jar': '' });
  expect(syncedFiles(new Selection(top))).toEqual(gitsFiles(top));
  expect(gitsFiles(top)).toEqual(expect.arrayContaining(['vendor/lib/kept.o', 'vendor/lib/new.jar']));
});

test("a worktree has its own index and the repository's excludes", () => {
  const { top, home } = repositoryWith({ 'app/a': '' });
  git(top, 'add', '.');
  git(top, 'commit', '-qm', 'first');
  write(top, { '.git/info/exclude': '*.jar' });
  write(home, { ignores: '.env', '.gitconfig': '[core]\nexcludesFile = ~/ignores' });
  const root = join(home, 'second/app');
  git(top, 'worktree', 'add', '-q', join(home, 'second'));
  write(root, { 'a.jar': '', 'b.jar': '', '.env': '' });
  git(root, 'add', '-f', 'a.jar');
  expect(syncedFiles(new Selection(root))).toEqual(['a', 'a.jar']);
});

test.each(['*', '/app', 'app/*'])('a project that its repository ignores with %s goes by its own files', (outer) => {
  const { top } = repositoryWith({ '.gitignore': outer, 'app/.gitignore': 'b', 'app/a': '', 'app/b': '' });
  expect(syncedFiles(new Selection(join(top, 'app')))).toEqual(['.gitignore', 'a']);
});

test.each([
  ['is not installed', { PATH: '/nonexistent' }, 'git status'],
  ['refuses the repository', { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' }, 'safe.directory'],
])('when git %s, the ignore files count and one warning says what is missing', (_, env, hint) => {
  const { top } = repositoryWith({ '.gitignore': '.env\n*.jar', 'app/.env': '', 'app/a': '', 'app/a.jar': '' });
  git(top, 'add', '-f', 'app/a.jar');
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const selection = new Selection(join(top, 'app'));
  expect(syncedFiles(selection)).toEqual(['a']);
  expect(selection.takeWarnings()).toMatchObject([{ hint: expect.stringContaining(hint) }]);
});

test("neither a repository's configuration nor a `git` in the project runs a program", () => {
  const { top, home } = repositoryWith({ '.gitignore': '*.jar', 'a.jar': '' });
  git(top, 'add', '-f', 'a.jar');
  const mark = join(home, 'ran');
  fs.writeFileSync(join(top, 'git'), `#!/bin/sh\ntouch ${mark}\n`, { mode: 0o755 });
  git(top, 'config', 'core.fsmonitor', join(top, 'git'));
  const [path, cwd] = [process.env.PATH, process.cwd()];
  vi.stubEnv('PATH', `.:${path}`);
  process.chdir(top);
  try {
    expect(syncedFiles(new Selection(top))).toContain('a.jar');
  } finally {
    process.chdir(cwd);
  }
  expect(fs.existsSync(mark)).toBe(false);
  vi.stubEnv('PATH', path);
  git(top, 'ls-files');
  expect(fs.existsSync(mark)).toBe(true);
});

test('--sync-git-dir takes all of .git, whatever the rules say', () => {
  const { top } = repositoryWith({ '.gitignore': 'logs\n*.sample\nHEAD', 'logs/a': '' });
  write(top, { '.git/logs/HEAD': '', '.git/refs/heads/a~': '' });
  const files = syncedFiles(new Selection(top, { syncGitFolder: true }));
  expect(files).toEqual(expect.arrayContaining(['.git/HEAD', '.git/logs/HEAD', '.git/refs/heads/a~']));
  expect(files).not.toContain('logs/a');
});

const SCRATCH = [
  '.a.js.swp',
  '.a.js.swo',
  '.a.js.swx',
  'a.js~',
  'a.js.~2~',
  '.#a.js',
  '#a.js#',
  'a.js___jb_tmp___',
  '4913',
];
const LOOKALIKES = ['#a.js', 'data/4913', 'folder~/a', 'movie.swf', '~'];

test.each([{}, { '.odoignore': '.odoignore' }])(
  "editors' files are left out unless git tracks them, with %j",
  (own) => {
    const files = [...SCRATCH.map((name) => [name, '']), ...[...LOOKALIKES, 'tracked~'].map((name) => [name, 'x'])];
    const { top } = repositoryWith({ ...Object.fromEntries(files), ...own });
    git(top, 'add', 'tracked~');
    expect(syncedFiles(new Selection(top))).toEqual([...LOOKALIKES, 'tracked~'].sort());
  },
);

test("a push path reaches into the repository, under git's rules, and no further", () => {
  const { top } = repositoryWith({ '.gitignore': '*.o', 'app/a': '', 'lib/b': '', 'lib/b.o': '', 'other/c': '' });
  const mapped = (root: string, paths: Record<string, string>) => new Selection(root, {}, new PathMap(paths));
  const selection = mapped(join(top, 'app'), { '.': '.', '../lib': 'vendor' });
  expect(syncedFiles(selection).map((path) => selection.remoteOf(path, false))).toEqual(['vendor/b', 'a']);
  expect(() => mapped(join(top, 'app'), { 'a/../../../x': 'x' })).toThrow('leaves the git repository');
  expect(() => mapped(folderWith({}), { '../lib': 'x' })).toThrow("not in a project's git repository");
});

test('a list of names is short, and is text to a terminal', () => {
  expect(briefList(['a\nb', '\x1b[2J', 'x\u202Ey\x9b'])).toBe('a\\nb, \\u001b[2J, x\\u202ey\\u009b');
  expect(briefList(Array.from({ length: 1203 }, (_, n) => String(n)))).toBe('0, 1, 2 and 1,200 more');
});
