import { expect, test, vi } from 'vitest';
import { createLink } from '../../../src/base/links.js';
import { systemOf } from '../../../src/base/system.js';

vi.mock('node:fs', () => ({
  symlinkSync() {
    throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
  },
}));

test('when Windows refuses a link, the error says how to allow it', () => {
  expect(() => createLink('a', 'b', systemOf('win32'))).toThrow(
    expect.objectContaining({ hint: expect.stringContaining('Developer Mode') }),
  );
  expect(() => createLink('a', 'b', systemOf('linux'))).toThrow('EPERM');
});
