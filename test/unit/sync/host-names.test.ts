import { expect, test } from 'vitest';
import { systemOf } from '../../../src/base/system.js';
import { checkHostNames } from '../../../src/sync/host-names.js';

function refusedOn(paths: string[]) {
  const items = paths.map((path) => ({ path: path.replace(/\/$/, ''), kind: path.endsWith('/') ? 'folder' : 'file' }));
  return (['linux', 'darwin', 'win32'] as const).filter((platform) => {
    try {
      return checkHostNames(items, systemOf(platform));
    } catch {
      return true;
    }
  });
}

test.each([
  [['a/b.txt', 'console', 'auxiliary/.env', 'é'], []],
  [['Docs/', 'docs/', 'Docs/a', 'docs/b'], []],
  [
    ['Readme', 'README'],
    ['darwin', 'win32'],
  ],
  [
    ['build/', 'BUILD'],
    ['darwin', 'win32'],
  ],
  [['\u00e9', 'e\u0301'], ['darwin']],
  ...['a:b', 'what?/x', 'dot.', 'space ', 'src/aux.js', 'NUL', 'line\nbreak'].map((path) => [[path], ['win32']]),
])('%j is refused on %j', (paths, platforms) => {
  expect(refusedOn(paths)).toEqual(platforms);
});
