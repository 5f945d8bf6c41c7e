import { lengthOfChunk, type Signature } from './chunks.js';

/** A stretch of the new file, to be copied from the old file or from the bytes that are sent. */
export interface Span {
  from: 'old' | 'sent';
  offset: number;
  length: number;
}

/** A part of a file, as it travels. */
export interface Piece {
  bytes: Buffer;
  spans: Span[];
}

/** The container starts a program for each span, which takes about as long as sending this much. */
const SHORTEST_COPY_BYTES = 16 * 1024;
const SPANS_PER_PIECE = 500;
/** Two pieces are under way while the third is filled. */
const BUFFERS = 3;

/** Turns the chunks of a file into pieces that hold only what an older version lacks. */
export class DeltaBuilder {
  /** Whether any piece needs the old file. */
  usesOld = false;
  /** For each of the old file's chunks, where it begins. */
  private readonly offsets: number[] = [];
  private readonly positions = new Map<number, number>();
  private readonly buffers: Buffer[] = [];
  private taken = 0;
  private length = 0;
  private spans: Span[] = [];
  /** The old chunks that the latest ones have matched. Until it is long enough to copy, its bytes are kept too. */
  private run?: { span: Span; next: number };

  /** @param capacity the most bytes that are added between two calls of `take` */
  constructor(
    private readonly capacity: number,
    private readonly old: Signature['keys'] = [],
  ) {
    let offset = 0;
    for (const [position, key] of old.entries()) {
      if (!this.positions.has(key)) this.positions.set(key, position);
      this.offsets.push(offset);
      offset += lengthOfChunk(key);
    }
  }

  isFullFor(bytes: number): boolean {
    return this.length + bytes > this.capacity || this.spans.length >= SPANS_PER_PIECE;
  }

  add(chunk: Buffer, key: number): void {
    if (this.run && this.old[this.run.next] !== key) this.run = undefined;
    const { span } = (this.run ??= this.startRun(key)) ?? {};
    if (!this.run || !span) return this.send(chunk);
    this.run.next++;
    const before = span.length;
    span.length += chunk.length;
    if (span.length < SHORTEST_COPY_BYTES) return this.send(chunk);
    if (before >= SHORTEST_COPY_BYTES) return;
    this.unsend(before);
    this.spans.push(span);
    this.usesOld = true;
  }

  /** All that has been added since the last call. Its bytes stay valid until two more pieces have been taken. */
  take(): Piece {
    const piece = { bytes: this.buffer.subarray(0, this.length), spans: this.spans };
    [this.length, this.spans, this.run] = [0, [], undefined];
    this.taken++;
    return piece;
  }

  private get buffer(): Buffer {
    return (this.buffers[this.taken % BUFFERS] ??= Buffer.allocUnsafe(this.capacity));
  }

  private startRun(key: number): DeltaBuilder['run'] {
    const next = this.positions.get(key);
    return next === undefined ? undefined : { next, span: { from: 'old', offset: this.offsets[next]!, length: 0 } };
  }

  private send(chunk: Buffer): void {
    const last = this.spans.at(-1);
    if (last?.from === 'sent') last.length += chunk.length;
    else this.spans.push({ from: 'sent', offset: this.length, length: chunk.length });
    this.length += chunk.copy(this.buffer, this.length);
  }

  private unsend(bytes: number): void {
    const last = this.spans.at(-1);
    if (bytes === 0 || !last) return;
    this.length -= bytes;
    last.length -= bytes;
    if (last.length === 0) this.spans.pop();
  }
}
