import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { mask, unmask } from '../../../src/cluster/websocket-mask.js';

test.each([48, 49, 50, 51])('%i bytes are masked as RFC 6455 says, at any alignment', (length) => {
  const [source, key, output] = [randomBytes(length + 1).subarray(1), randomBytes(4), Buffer.alloc(length + 7)];
  mask(source, key, output, 6, length);
  expect([...output]).toEqual([0, 0, 0, 0, 0, 0, ...source.map((byte, index) => byte ^ key[index % 4]), 0]);
  const payload = output.subarray(6, -1);
  unmask(payload, key);
  expect(payload).toEqual(source);
});
