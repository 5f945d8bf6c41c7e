import { expect, test } from 'vitest';
import { LinkMeter } from '../../../src/remote/link-meter.js';

// Each sample is the bytes that were acknowledged, and the milliseconds that this took.
test.each([
  ['one that is not measured', '', true],
  ['a near one', '0:2', false],
  ['a near one that was busy once', '0:40 0:2 0:300', false],
  ['a near one to a container that unpacks slowly', '0:2 4e6:500', false],
  ['a near and narrow one', '0:2 250000:100', true],
  ['a far one', '0:50', true],
  ['a far one, whatever small uploads say', '0:50 4e6:1600 1e5:51', true],
  ['a far one that is faster than gzip', '0:12 8e6:100', false],
])('whether a link is slow: %s', (_name, samples, isSlow) => {
  const meter = new LinkMeter();
  for (const [, bytes, ms] of samples.matchAll(/(\S+):(\S+)/g)) meter.note(Number(bytes), Number(ms));
  expect(meter.isSlow).toBe(isSlow);
});
