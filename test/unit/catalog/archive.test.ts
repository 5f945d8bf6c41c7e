import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { tar, untar, unzip } from '../../../src/catalog/archive.js';

const file = { bytes: Buffer.from('x'), executable: false };
const roundTrip = async (entries: object) => untar(await tar(new Map(Object.entries(entries))), 'it');

test('files, modes and inner links survive an archive', async () => {
  const entries = { 'bin/run': { ...file, executable: true }, 'bin/tool': { link: '../lib/é.js' }, 'lib/é.js': file };
  expect(Object.fromEntries(await roundTrip(entries))).toEqual(entries);
});

test.each([
  { '../up': file },
  { 'a/../../up': file },
  { '/absolute': file },
  { '..\\up': file },
  { 'C:/drive': file },
  { link: { link: '/etc' } },
  { link: { link: '../outside' } },
  { link: { link: 'inner' }, 'link/file': file },
  { here: { link: '.' }, up: { link: 'here/..' } },
])('%j is refused', async (entries) => {
  await expect(roundTrip(entries)).rejects.toThrow(/out of its folder/);
});

test("an archive's .git is left out", async () => {
  const files = await unzip(Buffer.from(zipSync({ '.git/hooks/post-commit': file.bytes, 'ü.txt': file.bytes })), 'it');
  expect([...files.keys()]).toEqual(['ü.txt']);
});

test('an archive that claims a huge size is refused before it is unpacked', async () => {
  const bytes = Buffer.from(zipSync({ big: Buffer.alloc(1000) }));
  const sizeInDirectory = bytes.indexOf('PK\x01\x02') + 24;
  bytes.writeUInt32LE(2 ** 30, sizeInDirectory);
  await expect(unzip(bytes, 'it')).rejects.toThrow('512 MiB');
});

test('a web page is not an archive', async () => {
  await expect(unzip(Buffer.from('<html>'), 'it')).rejects.toThrow('Cannot unpack it');
});
