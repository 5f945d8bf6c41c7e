import { renameSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { renameFile } from '../../../src/base/files.js';

vi.mock('node:fs', () => ({ renameSync: vi.fn() }));

const rename = vi.mocked(renameSync);
const failure = (code: string) => () => {
  throw Object.assign(new Error(code), { code });
};

beforeEach(() => void rename.mockReset());

test('on Windows, a rename waits until the file is released', () => {
  rename.mockImplementationOnce(failure('EPERM')).mockImplementationOnce(failure('EBUSY'));
  renameFile('a', 'b', true);
  expect(rename).toHaveBeenCalledTimes(3);
});

test('it gives up on a file that is never released', () => {
  rename.mockImplementation(failure('EPERM'));
  expect(() => renameFile('a', 'b', true)).toThrow('EPERM');
});

test.each([
  ['ENOENT', true],
  ['EPERM', false],
])('%s is final when Windows is %s', (code, windows) => {
  rename.mockImplementation(failure(code));
  expect(() => renameFile('a', 'b', windows)).toThrow(code);
  expect(rename).toHaveBeenCalledOnce();
});
