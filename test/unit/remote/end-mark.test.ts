import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { withoutMark } from '../../../src/remote/end-mark.js';

const MARK = Buffer.from('\x1eend');

test('the mark is taken out and reported, wherever the chunks end', async () => {
  const whole = 'a\x1ee\x1e\x1eendb\x1een';
  for (let size = 1; size <= whole.length; size++) {
    const onMark = vi.fn();
    const chunks = whole.match(new RegExp(`.{1,${size}}`, 'g'));
    expect(await text(Readable.from(chunks).pipe(withoutMark(MARK, onMark)))).toBe('a\x1ee\x1eb\x1een');
    expect(onMark).toHaveBeenCalledOnce();
  }
});

test('a prompt is not held back', () => {
  const filter = withoutMark(MARK, () => {});
  filter.write('Password: ');
  expect(filter.read().toString()).toBe('Password: ');
});
