import { expect, test } from 'vitest';
import { readIndex, writeIndex } from '../../../src/catalog/index-format.js';
import { accessTo, registryBase } from '../../../src/catalog/registry-address.js';

const read = (value: unknown) => readIndex(Buffer.from(JSON.stringify(value)));

test('an index that is written reads back the same', () => {
  const git = { remotes: { origin: 'https://git.example/a' }, revision: 'v1', subDir: 'web' };
  const versions = [
    { version: '1.0.0', default: true, git },
    { version: '1.0.0-beta', resources: ['archive.tar'] },
  ];
  const entries = read([{ name: 'a', type: 'sample', tags: ['x'], versions }])!;
  expect(entries[0].versions.map(({ version }) => version)).toEqual(['1.0.0', '1.0.0-beta']);
  expect(readIndex(writeIndex(entries, 'v2'))).toEqual(entries);
  expect(readIndex(writeIndex(entries, 'old'))![0].versions).toEqual([entries[0].versions[0]]);
});

test("odd entries are passed over, a name can come from Che's link, and no control character gets through", () => {
  const entries = read([
    null,
    {},
    { links: { self: '/devfiles/go/devfile.yaml' }, description: 'a\u001b[2Jb', tags: 1 },
  ]);
  expect(entries).toMatchObject([{ name: 'go', description: 'a [2Jb', tags: [] }]);
  expect([readIndex(Buffer.from('<html>')), read({ status: 'no' })]).toEqual([undefined, undefined]);
});

test.each([
  ['https://github.com/team/stacks.git', 'https://raw.githubusercontent.com/team/stacks/HEAD/'],
  ['https://github.com/team/stacks/tree/v2/sub/', 'https://raw.githubusercontent.com/team/stacks/v2/sub/'],
  ['https://raw.githubusercontent.com/team/stacks/main', 'https://raw.githubusercontent.com/team/stacks/main/'],
  ['https://team.github.io/stacks', 'https://team.github.io/stacks/'],
  ['http://stacks.example:8080/github', 'http://stacks.example:8080/github/'],
])('the files of %s are under %s', (url, base) => {
  expect(registryBase(url)).toBe(base);
});

test("a registry's token is for its own host", () => {
  const registry = { name: 'team', url: 'https://stacks.example/team', secure: true, token: 't' };
  const addresses = ['https://stacks.example/a.zip', 'http://stacks.example/a.zip', 'https://other.example/a.zip'];
  expect(addresses.map((address) => accessTo(address, registry).token)).toEqual(['t', undefined, undefined]);
});
