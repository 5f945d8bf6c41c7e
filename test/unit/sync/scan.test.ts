import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { systemOf } from '../../../src/base/system.js';
import { FileIndex } from '../../../src/sync/file-index.js';
import { contextPermissionsOf, permissionsOf, toPosixPath } from '../../../src/sync/host.js';
import { IndexStore } from '../../../src/sync/index-store.js';
import { journalLine, parseJournal } from '../../../src/sync/journal.js';
import { PathMap } from '../../../src/sync/path-map.js';
import { readSmall } from '../../../src/sync/read.js';
import { scan } from '../../../src/sync/scan.js';
import { Selection } from '../../../src/sync/selection.js';
import { folderWith } from '../folder.js';

function pretendItIs(time: number) {
  const clock = vi.spyOn(Date, 'now').mockReturnValue(time);
  onTestFinished(() => clock.mockRestore());
}

function indexed(files: Record<string, string>) {
  const root = folderWith(files);
  const [selection, index] = [new Selection(root), new FileIndex()];
  pretendItIs(Date.now() + 60_000);
  for (const candidate of scan(selection, index).candidates)
    index.set(candidate.path, readSmall(root, candidate).entry);
  const look = (options = {}) => {
    const { removals, candidates } = scan(selection, index, options);
    return [...removals.map(({ path }) => `-${path}`), ...candidates.map(({ path }) => `+${path}`)];
  };
  return { root, selection, index, look };
}

test('an unchanged file is read again only when the watcher names it', () => {
  const { look } = indexed({ 'a/b': '1', c: '2' });
  expect(look()).toEqual([]);
  expect(look({ paths: ['a/b'] })).toEqual(['+a/b']);
});

test('a file written too shortly before the scan gets no stamp', () => {
  const root = folderWith({ a: '1' });
  pretendItIs(fs.statSync(join(root, 'a')).ctimeMs + 5);
  expect(scan(new Selection(root), new FileIndex()).candidates).toMatchObject([{ path: 'a', stamp: '' }]);
});

test('an event below a folder that became a link is an event for that folder', () => {
  const { root, look } = indexed({ 'a/file': '1' });
  fs.renameSync(join(root, 'a'), join(root, 'b'));
  fs.symlinkSync('b', join(root, 'a'));
  expect(look({ paths: ['a/file'] })).toEqual(['-a', '+a']);
});

test('an ignored folder is not entered', () => {
  const { look } = indexed({ '.gitignore': 'big', 'big/deep/file': '', 'src/file': '' });
  const entered = [];
  look({ observer: { enter: (folder) => entered.push(folder), revisit: (_, walk) => walk() } });
  expect(entered).toEqual(['', 'src']);
});

test('a project that has gone is an error, not an empty project', () => {
  const { root, look } = indexed({ a: '1' });
  fs.renameSync(root, `${root}-away`);
  expect(look).toThrow('Cannot read the project folder');
  fs.renameSync(`${root}-away`, root);
});

test('a file that grows or goes after the scan is described as it was read', () => {
  const root = folderWith({ grows: '1', goes: '2' });
  pretendItIs(Date.now() + 60_000);
  const { candidates } = scan(new Selection(root), new FileIndex());
  const read = (name) =>
    readSmall(
      root,
      candidates.find(({ path }) => path === name),
    );
  fs.appendFileSync(join(root, 'grows'), '2345');
  fs.rmSync(join(root, 'goes'));
  expect(read('grows')).toMatchObject({ content: Buffer.from('12345'), entry: { size: 5, stamp: '' } });
  expect(read('goes')).toBeUndefined();
});

test.each(['darwin', 'win32'] as const)('on %s a rename of case alone removes the old name', (system) => {
  const { root, look } = indexed({ 'Readme.md': '1' });
  fs.renameSync(join(root, 'Readme.md'), join(root, 'README.md'));
  expect(look({ paths: ['Readme.md', 'README.md'], system: systemOf(system) })).toEqual(['-Readme.md', '+README.md']);
});

test('Windows paths and modes become those of a container', () => {
  const [windows, linux] = [systemOf('win32'), systemOf('linux')];
  expect(toPosixPath('src\\main\\App.java', windows)).toBe('src/main/App.java');
  expect(toPosixPath('back\\slash', linux)).toBe('back\\slash');
  expect(permissionsOf(0o100666, Buffer.from('#!/bin/sh'), windows)).toBe(0o755);
  expect(permissionsOf(0o100666, Buffer.from('text'), windows)).toBe(0o644);
  expect(permissionsOf(0o100666, Buffer.from('\x7fELF\x02'), windows)).toBe(0o755);
  expect(contextPermissionsOf(0o100666, windows)).toBe(0o755);
  expect(contextPermissionsOf(0o100640, linux)).toBe(0o640);
  expect(permissionsOf(0o40666, undefined, windows)).toBe(0o755);
  expect(permissionsOf(0o40555, undefined, linux)).toBe(0o755);
});

test('the index is stored whole, for its own platform and layout', () => {
  const { root, index } = indexed({ ['__proto__']: '1', 'a\n"b/c': '2' });
  index.token = '1-x';
  new IndexStore(root, 'cluster', '').save(index);
  const stamps = (each) => [...each.below('')].map(([path, { hash, stamp }]) => [path, hash, stamp]);
  expect(stamps(new IndexStore(root, 'cluster', '').load())).toEqual(stamps(index));
  expect(new IndexStore(root, 'cluster', 'other').load().token).toBe('');

  const podman = new IndexStore(root, 'podman', '');
  podman.save(Object.assign(podman.load(), { token: '2-y' }));
  expect(['cluster', 'podman'].map((platform) => new IndexStore(root, platform, '').load().token)).toEqual([
    '1-x',
    '2-y',
  ]);
});

test.each(['', 'null', '[]', '{"Files":{"a":{"Size":3,"LastModifiedDate":"2026-01-01T00:00:00Z"}}}'])(
  'an index such as %j describes nothing',
  (text) => {
    const root = folderWith({ '.odo/odo-file-index.json': text });
    expect(new IndexStore(root, 'cluster', '').load()).toMatchObject({ token: '', size: 0 });
  },
);

test('the journal is read in order, without torn lines and paths that leave the folder', () => {
  const lines = [journalLine(2, 'gone', 'a'), journalLine(1, 'file', 'a'), journalLine(1, 'folder', 'b'), '[3,"fi'];
  const hostile = ['../x', '/etc', 'b/../..', ''].map((path) => journalLine(1, 'file', path));
  expect(parseJournal([...lines, ...hostile])).toEqual({ paths: new Map([['b', 'folder']]), sequence: 2 });
});

test('push paths map files, folders and globs, and cannot leave the folder', () => {
  const map = new PathMap({ 'a.txt': 'x/b.txt', './web/': '.', 'lib/*.jar': 'jars', 'run.sh': '.' });
  const selection = new Selection(folderWith({}), {}, map);
  const places = ['a.txt', 'web/css/a', 'lib/x.jar', 'lib/x.txt', 'run.sh'].map((path) =>
    selection.remoteOf(path, false),
  );
  expect(places).toEqual(['x/b.txt', 'css/a', 'jars/x.jar', '', 'run.sh']);
  expect(() => new PathMap({ a: 'b/../../c' })).toThrow('leaves the source folder');
});
