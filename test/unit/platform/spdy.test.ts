import { expect, test } from 'vitest';
import { dataFrames, FrameReader, STREAM } from '../../../src/platform/kubernetes/spdy.js';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const SERVER = Buffer.concat([
  hex('80030002 00000006 00000003 abcd'), // A reply, with its headers.
  hex('00000003 00000002 6869'),
  hex('80030006 00000004 00000002'), // A ping.
  hex('00000001 01000002 6e6f'),
  hex('80030003 00000008 00000003 00000005'), // A reset.
]);

test.each([1, 3, 8, 9, SERVER.length])('frames are found in messages of %i bytes', (size) => {
  const reader = new FrameReader();
  const frames = [];
  for (let start = 0; start < SERVER.length; start += size)
    frames.push(...reader.read(SERVER.subarray(start, start + size)));
  expect(frames.map(({ stream, data, isLast }) => [stream, data.toString(), isLast])).toEqual([
    [STREAM.data, 'hi', false],
    [STREAM.error, 'no', true],
    [STREAM.data, '', true],
  ]);
});

test('a write too long for the 24 bits of one frame is split', () => {
  const data = Buffer.alloc(2 ** 24 + 1, 'abc');
  const frames = [...new FrameReader().read(Buffer.concat(dataFrames(data)))];
  expect(frames.some(({ isLast }) => isLast)).toBe(false);
  expect(Buffer.concat(frames.map((frame) => frame.data)).equals(data)).toBe(true);
});
