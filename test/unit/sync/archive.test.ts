import * as fs from 'node:fs';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { packItems, packPaths } from '../../../src/sync/tar.js';
import { placeStaged, stageArchive } from '../../../src/sync/unpack.js';
import { folderWith } from './folder.js';

const item = (path: string, kind = 'file', content = 'x') => ({
  path,
  kind,
  permissions: 0o644,
  content: Buffer.from(content),
});
const stage = (archive: Readable) => stageArchive(archive, folderWith({}), () => true);

test('a packed folder unpacks to the same files', async () => {
  const long = `${'d/'.repeat(150)}ü`;
  const [from, to] = [folderWith({ empty: '', [long]: 'y'.repeat(70_000) }), folderWith({})];
  placeStaged(to, await stage(packPaths(from, ['empty', long, 'vanished'], [item('link', 'link', long)])));
  expect(fs.readdirSync(to)).toEqual(['d', 'empty', 'link']);
  expect(fs.readFileSync(`${to}/link`, 'utf8')).toBe('y'.repeat(70_000));
});

test.each([[[item('../up')]], [[item('/etc/absolute')]], [[item('a', 'link', '..'), item('a/through')]]])(
  'an archive cannot reach out of the project: %#',
  async (items) => {
    await expect(stage(Readable.from([packItems(items)]))).rejects.toThrow('cannot be placed in the project');
  },
);
