import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemOf } from '../../../src/base/system.js';
import { FileIndex } from '../../../src/sync/file-index.js';
import { PathMap } from '../../../src/sync/path-map.js';
import { readSmall } from '../../../src/sync/read.js';
import { scan } from '../../../src/sync/scan.js';
import { Selection } from '../../../src/sync/selection.js';
import { TreeWatch } from '../../../src/sync/tree-watch.js';
import { git, gitsFiles, repositoryWith, write } from './git.js';

/** Keeps an index up to date from events alone, as a watch does. */
function follow(selection: Selection, system: NodeJS.Platform = 'linux') {
  const index = new FileIndex();
  const seen: string[] = [];
  const look = (paths: string[]) => {
    const { removals, candidates } = scan(selection, index, { paths, observer: watch.observer });
    for (const { path } of removals) index.delete(path);
    for (const candidate of candidates) {
      const read = readSmall(selection.root, candidate);
      if (read) index.set(candidate.path, read.entry);
    }
  };
  const ready = () => {
    const paths = watch.take();
    seen.push(...paths);
    look(paths);
  };
  const watch = new TreeWatch({ selection, index: () => index, ready, polling: vi.fn(), system: systemOf(system) });
  onTestFinished(() => watch.close());
  look(['']);
  const files = () => [...index.below('')].flatMap(([path, { kind }]) => (kind === 'folder' ? [] : path)).sort();
  return { seen, files: () => expect.poll(files, { timeout: 30_000 }) };
}

test("the set stays git's as rules, index, branch and configuration change", async () => {
  const { top, home } = repositoryWith({ '.gitignore': '*.jar\nout' });
  const root = join(top, 'app');
  write(root, { a: '', b: '', c: '', d: '', 'w.jar': '', 'out/deep/kept': '', 'out/junk': '', 'inner/x.jar': '' });
  git(top, 'add', '.gitignore');
  git(top, 'commit', '-qm', 'first');
  const { files } = follow(new Selection(root));
  const steps = [
    () => git(root, 'checkout', '-qb', 'second') + git(root, 'add', '-f', 'w.jar', 'out/deep/kept'),
    () => git(root, 'commit', '-qm', 'second') + git(root, 'checkout', '-q', '-'),
    () => git(root, 'checkout', '-q', 'second'),
    () => git(root, 'rm', '-q', '--cached', 'w.jar'),
    () => write(top, { '.gitignore': '*.jar\nout\na' }),
    () => write(top, { '.git/info/exclude': 'b' }),
    () => write(home, { '.config/git/ignore': 'c' }),
    () => write(home, { mine: 'D', '.gitconfig': '[core]\nexcludesFile = ~/mine' }),
    () => git(root, 'config', 'core.ignoreCase', 'true'),
    () => git(root, 'init', '-q', 'inner'),
    () => fs.rmSync(join(root, 'inner/.git'), { recursive: true }),
    () => write(root, { '.gitignore': '!*.jar' }),
  ];
  for (const step of steps) {
    const before = gitsFiles(root);
    step();
    expect(gitsFiles(root), String(step)).not.toEqual(before);
    await files().toEqual(gitsFiles(root));
  }
});

test('a save, a new file and a swap file start no program', async () => {
  const { top, home } = repositoryWith({ '.gitignore': '*.log', a: '' });
  const trace = join(home, 'trace');
  vi.stubEnv('GIT_TRACE', trace);
  const { files } = follow(new Selection(top));
  expect(fs.readFileSync(trace, 'utf8')).toContain('ls-files');
  fs.rmSync(trace);
  write(top, { '.a.swp': 'x', 'a.log': 'x', a: 'new', 'new/b': 'x' });
  await files().toEqual(['.gitignore', 'a', 'new/b']);
  expect(fs.existsSync(trace)).toBe(false);
});

test.each(['linux', 'darwin'] as const)(
  'on %s, files of odo, git and editors do not wake the watch',
  async (system) => {
    const example = fs.readFileSync(new URL('../../../.odoignore.example', import.meta.url));
    const { top } = repositoryWith({ '.odoignore': example, '.odo/env/env.yaml': '', 'node_modules/a/b': '' });
    const { seen, files } = follow(new Selection(top), system);
    const noise = ['.odo/env/push.local.lock', '.git/index.lock', 'node_modules/a/.gitignore', '.a.swp', '#a#', 'a~'];
    write(top, { ...Object.fromEntries(noise.map((path) => [path, 'x'])), 4913: '' });
    write(top, { last: 'x' });
    await files().toEqual(['.odoignore', 'last']);
    expect([...new Set(seen)]).toEqual(['last']);
  },
);

test.each(['linux', 'darwin'] as const)('on %s, a push path outside the folder is watched', async (system) => {
  const { top } = repositoryWith({ 'app/a': '', 'lib/deep/b': '' });
  const { files } = follow(new Selection(join(top, 'app'), {}, new PathMap({ '../lib': 'lib' })), system);
  write(top, { unrelated: 'x', 'lib/deep/c': 'x' });
  await files().toEqual(['../lib/deep/b', '../lib/deep/c']);
  fs.rmSync(join(top, 'lib/deep/b'));
  await files().toEqual(['../lib/deep/c']);
});
