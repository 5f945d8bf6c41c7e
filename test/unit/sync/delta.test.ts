import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chunkBits, Chunker, lengthOfChunk } from '../../../src/sync/chunks.js';
import { compress } from '../../../src/sync/compress.js';
import { DeltaBuilder, type Piece } from '../../../src/sync/delta.js';
import { noise, prose, spliced } from '../../support/content.js';
import { runs } from '../../support/fuzz.js';

const BITS = chunkBits(1e6);
const signatureOf = (content: Buffer) => new Chunker(BITS).add(content).end();

/** Makes a delta from parts of this size, and follows it as the container does. */
function roundTrip(old: Buffer, content: Buffer, partBytes = 100_000) {
  const delta = new DeltaBuilder(400_000, signatureOf(old).keys);
  const chunker = new Chunker(BITS, (bytes, key) => delta.add(bytes, key));
  const result = { parts: [] as Buffer[], sent: 0, spans: 0 };
  const follow = ({ bytes, spans }: Piece) => {
    for (const { from, offset, length } of spans) {
      result.parts.push(Buffer.from((from === 'old' ? old : bytes).subarray(offset, offset + length)));
    }
    result.sent += bytes.length;
    result.spans += spans.length;
  };
  for (let start = 0; start < content.length; start += partBytes) {
    if (delta.isFullFor(partBytes + (4 << BITS))) follow(delta.take());
    chunker.add(content.subarray(start, start + partBytes));
  }
  expect(chunker.end()).toEqual(signatureOf(content));
  follow(delta.take());
  expect(Buffer.concat(result.parts).equals(content)).toBe(true);
  return result;
}

const KINDS = {
  noise: noise(2e6),
  prose: prose(2e6),
  zeros: Buffer.alloc(2e6),
  repeats: Buffer.alloc(2e6, noise(9e4)),
};

describe.each(Object.entries(KINDS))('a delta of %s', (_kind, old) => {
  test('sends little for an insertion, a deletion or an append', () => {
    for (const [at, removed, inserted] of [
      [100, 0, 4096],
      [1e6, 50_000, 0],
      [2e6, 0, 10],
    ]) {
      expect(roundTrip(old, spliced(old, at, removed, noise(inserted, 1))).sent).toBeLessThan(70_000);
    }
  });

  test('gives the new file after any edits', () => {
    const edit = fc.tuple(fc.nat(2e6), fc.nat(100_000), fc.nat(2e6), fc.nat(300_000), fc.boolean());
    const property = fc.property(
      fc.array(edit, { maxLength: 6 }),
      fc.integer({ min: 999, max: 200_000 }),
      (edits, part) => {
        const apply = (content, [at, removed, from, length, isNew]) =>
          spliced(content, at, removed, isNew ? noise(length, from) : old.subarray(from, from + length));
        roundTrip(old, edits.reduce(apply, old), part);
      },
    );
    fc.assert(property, runs(15));
  });
});

test('an unchanged file is one copy, and an unrelated one has none', () => {
  expect(roundTrip(KINDS.noise, KINDS.noise)).toMatchObject({ sent: 0, spans: 1 });
  expect(roundTrip(KINDS.noise, noise(1e6, 2)).sent).toBe(1e6);
});

test('files are cut where they were when stored signatures were made', () => {
  expect(signatureOf(KINDS.noise).keys.slice(0, 3).map(lengthOfChunk)).toMatchInlineSnapshot(`
    [
      5025,
      4124,
      4302,
    ]
  `);
});

test('chunks grow with the file, but stay as they were while it changes a little', () => {
  expect([1e6, 2 ** 30, 2 ** 40].map((size) => chunkBits(size))).toEqual([13, 16, 18]);
  expect([2 ** 30 + 1, 1e6].map((size) => chunkBits(size, { bits: 16, keys: [] }))).toEqual([16, 13]);
});

test('compression skips what does not shrink', async () => {
  expect(await compress([KINDS.noise, Buffer.alloc(1024)])).toBeUndefined();
  const parts = [Buffer.alloc(0), KINDS.prose, KINDS.noise, Buffer.from('end')];
  const packed = Buffer.concat(await compress(parts));
  expect(gunzipSync(packed).equals(Buffer.concat(parts))).toBe(true);
  expect(packed.length).toBeLessThan(2.5e6);
});
