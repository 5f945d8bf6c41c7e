import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';

/** Each segment is a gzip member of its own, so that several threads work at once and each can be judged alone. */
const SEGMENT_BYTES = 512 * 1024;
const SAMPLES = 4096;
/** Bits per byte. A sample of compressed data has about 7.95, and of source code about 5. */
const INCOMPRESSIBLE_ENTROPY = 7.8;

const gzipAsync = promisify(gzip);

function isCompressible(segment: Buffer): boolean {
  const counts = new Uint32Array(256);
  // An odd step does not keep to one column of an archive's blocks.
  const step = Math.floor(segment.length / SAMPLES) | 1;
  for (let position = 0; position < segment.length; position += step) counts[segment[position]!]!++;
  const total = Math.ceil(segment.length / step);
  const entropy = counts.reduce((sum, count) => (count ? sum - (count / total) * Math.log2(count / total) : sum), 0);
  return entropy < INCOMPRESSIBLE_ENTROPY;
}

/** The parts as one gzip stream, or nothing if they are mostly compressed already. */
export async function compress(parts: Buffer[]): Promise<Buffer[] | undefined> {
  const segments = parts.flatMap((part) =>
    Array.from({ length: Math.ceil(part.length / SEGMENT_BYTES) }, (_, number) => {
      const bytes = part.subarray(number * SEGMENT_BYTES, (number + 1) * SEGMENT_BYTES);
      return { bytes, shrinks: isCompressible(bytes) };
    }),
  );
  const sizeOf = (some: typeof segments): number => some.reduce((sum, { bytes }) => sum + bytes.length, 0);
  if (sizeOf(segments.filter(({ shrinks }) => shrinks)) < sizeOf(segments) / 20) return undefined;
  return Promise.all(
    segments.map(({ bytes, shrinks }) => {
      const level = shrinks ? constants.Z_DEFAULT_COMPRESSION : constants.Z_NO_COMPRESSION;
      // With room for all of its output, a thread does not wait for the event loop in mid-segment.
      return gzipAsync(bytes, { level, chunkSize: Math.max(constants.Z_MIN_CHUNK, bytes.length >> 1) });
    }),
  );
}
