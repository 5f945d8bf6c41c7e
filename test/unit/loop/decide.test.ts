import { expect, test } from 'vitest';
import { planCommands } from '../../../src/loop/command-plan.js';
import { execsIn } from '../../../src/loop/actions.js';
import { isOutdatedBy, listedCommands, skippedCommands } from '../../../src/loop/decide.js';
import { fileMatcher } from '../../../src/sync/file-patterns.js';

test.each([
  [['package.json'], 'client/package.json', true],
  [['/package.json'], 'client/package.json', false],
  [['package.json'], 'Package.json', false],
  [['vite.config.*'], 'vite.config.ts', true],
  [['src/'], 'src/a/b.go', true],
  [['src/'], 'src', false],
  [['src/', '!*.md'], 'src/a/notes.md', false],
  [['src/', '!src/docs/'], 'src/a.go', true],
  [['*', '!*.md'], 'docs/a.md', false],
  [['*', '!docs/**'], 'docs/a/b.png', false],
  [['*', '!*/', '!/*.md'], 'src/a.md', true],
  [['*', '!*/', '!/*.md'], 'README.md', false],
  [['!*.md', '*'], 'README.md', true],
  [[], 'a', false],
])('%j on %s: %s', (patterns, path, expected) => expect(fileMatcher(patterns)(path)).toBe(expected));

type Spec = { list?: string[]; hot?: boolean };
const command = (id: string, { list, hot }: Spec, kind?: string) => ({
  id,
  attributes: list && { 'dev.odo.when-changed': list },
  exec: { component: 'c', commandLine: id, hotReloadCapable: hot, group: kind && { kind } },
});

function runs(specs: Record<string, Spec>, changed: string[], { failed = '', parallel = false, ...more } = {}) {
  const { run, ...builds } = specs;
  const commands = [
    ...Object.entries(builds).map(([id, spec]) => command(id, spec)),
    { id: 'all', composite: { commands: Object.keys(builds), parallel, group: { kind: 'build' } } },
    command('run', run, 'run'),
  ];
  const plan = planCommands({ schemaVersion: '2.2.0', commands } as never, {});
  const upToDate = new Set(listedCommands(plan).filter((each) => each.id !== failed && !isOutdatedBy(each, changed)));
  const skipped = skippedCommands(plan, { upToDate, builtBefore: true, ...more });
  return execsIn([...plan.build, ...plan.run]).flatMap((each) => (skipped.has(each) ? [] : each.id));
}

const vite = { install: { list: ['package.json'] }, run: { list: ['vite.config.*'], hot: true } };
const spring = { install: { list: ['pom.xml'] }, compile: { list: ['src/'], hot: true }, run: { list: [] } };

test.each([
  ['a source edit', vite, ['src/a.js'], {}, []],
  ['a new dependency', vite, ['package.json'], {}, ['install', 'run']],
  ["the run command's own file", vite, ['vite.config.js'], {}, ['run']],
  ['any edit after a failed build', vite, ['README.md'], { failed: 'install' }, ['install', 'run']],
  ['--force-build', vite, [], { forceBuild: true }, ['install', 'run']],
  ['a hot-reload capable build with a list', spring, ['src/A.java'], {}, ['compile']],
  ['a member of a parallel build', spring, ['pom.xml'], { parallel: true }, ['install', 'run']],
  ['a build with no list', { build: {}, run: vite.run }, ['README.md'], {}, ['build', 'run']],
  ['a run command with no list', { install: vite.install, run: {} }, ['README.md'], {}, ['run']],
  ['no lists', { build: {}, run: {} }, ['README.md'], {}, ['build', 'run']],
  ['a build that runs once', { build: { hot: true }, run: {} }, ['a'], {}, ['run']],
  ['its first time', { build: { hot: true }, run: {} }, ['a'], { builtBefore: false }, ['build', 'run']],
])('%s', (_name, specs, changed, more, expected) => expect(runs(specs, changed, more)).toEqual(expected));
