import { once } from 'node:events';
import * as fs from 'node:fs';
import { Readable } from 'node:stream';
import { extract } from 'tar-stream';
import { expect, test } from 'vitest';
import { Archive, END_OF_ARCHIVE } from '../../../src/sync/archive.js';
import { packPaths } from '../../../src/sync/tar.js';
import { placeStaged, stageArchive } from '../../../src/sync/unpack.js';
import { folderWith } from '../folder.js';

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
    await expect(
      stage(Readable.from([...items.map((each) => new Archive().add(each).bytes), END_OF_ARCHIVE])),
    ).rejects.toThrow('cannot be placed in the project');
  },
);

test.each([8 ** 11 - 1, 8 ** 11 + 5])('a header can announce %i bytes', async (size) => {
  const reader = extract();
  reader.write(new Archive().addHeader(item('big'), size, 1000).bytes);
  expect((await once(reader, 'entry'))[0]).toMatchObject({ name: 'big', size, mode: 0o644, mtime: new Date(1000) });
});
