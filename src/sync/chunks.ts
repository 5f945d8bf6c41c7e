/** Cuts a file at places that its content decides, so that an insertion changes only the chunks around it. */
import { hash } from 'node:crypto';
import { crc32 } from 'node:zlib';

/** A smaller file is always sent whole, and has no signature. */
export const DELTA_FILE_BYTES = 1024 * 1024;

/** The chunks of one version of a file, in order. */
export interface Signature {
  /** Chunks have about 2 to this power of bytes. */
  bits: number;
  /** A chunk's length and CRC-32 in one number. That is enough: the container checks the result's SHA-1. */
  keys: number[];
}

export const FEWEST_BITS = 13;
export const MOST_BITS = 18;
/** A file with more chunks than this gets larger ones. */
const WANTED_CHUNKS = 16_384;

/** A number for each byte value. Stored signatures match new ones only as long as these stay the same. */
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => hash('sha1', Buffer.of(byte), 'buffer').readInt32LE());

export const lengthOfChunk = (key: number): number => Math.floor(key / 2 ** 32);

/** Two versions have chunks in common only if they are cut alike, so the old size of chunk is kept within reason. */
export function chunkBits(size: number, old?: Signature): number {
  const bits = Math.min(MOST_BITS, Math.max(FEWEST_BITS, Math.ceil(Math.log2(size / WANTED_CHUNKS))));
  return old && Math.abs(old.bits - bits) <= 2 ? old.bits : bits;
}

/** The end of the chunk that begins at `start`, or -1 if it lies beyond the data. A gear hash sees the last 32 bytes. */
function chunkEnd(data: Buffer, start: number, bits: number): number {
  const [longest, shift] = [start + (4 << bits), 33 - bits];
  const end = Math.min(longest, data.length);
  let rolling = 0;
  // No chunk is shorter than half the average, so that half need not be looked at.
  for (let position = start + (1 << (bits - 1)); position < end; position++) {
    rolling = ((rolling << 1) + GEAR[data[position]!]!) | 0;
    if (rolling >>> shift === 0) return position + 1;
  }
  return end === longest ? end : -1;
}

export class Chunker {
  readonly signature: Signature;
  private window = Buffer.alloc(0);
  /** The start of a chunk whose end has yet to come. */
  private rest = this.window;

  /** @param onChunk its bytes are valid only during the call */
  constructor(
    bits: number,
    private readonly onChunk?: (bytes: Buffer, key: number) => void,
  ) {
    this.signature = { bits, keys: [] };
  }

  add(data: Buffer): this {
    const { bits } = this.signature;
    const length = this.rest.length + data.length;
    if (this.window.length < length) this.window = Buffer.allocUnsafe(data.length + (4 << bits));
    data.copy(this.window, this.rest.copy(this.window));
    const bytes = this.window.subarray(0, length);
    let start = 0;
    for (let end; (end = chunkEnd(bytes, start, bits)) !== -1; start = end) this.emit(bytes.subarray(start, end));
    this.rest = bytes.subarray(start);
    return this;
  }

  end(): Signature {
    if (this.rest.length > 0) this.emit(this.rest);
    return this.signature;
  }

  private emit(bytes: Buffer): void {
    const key = bytes.length * 2 ** 32 + crc32(bytes);
    this.signature.keys.push(key);
    this.onChunk?.(bytes, key);
  }
}
