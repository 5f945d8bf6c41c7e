import * as fs from 'node:fs';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import type { ContainerLogOptions } from '../platform.js';
import type { LocalContainer } from './container.js';
import { observe } from './file-events.js';

const CHUNK_BYTES = 64 * 1024;
const MAX_SIZE_SAMPLES = 64;

/** Reads the containers' logs, which are plain files without timestamps. */
export class LogFiles {
  /** Samples of each file's size and modification time. They are the only way to implement `since`. */
  private readonly sizeSamples = new Map<string, { time: number; size: number }[]>();

  note({ logFile }: LocalContainer): void {
    const stats = fs.statSync(logFile, { throwIfNoEntry: false });
    const earlier = this.sizeSamples.get(logFile) ?? [];
    if (!stats || earlier.at(-1)?.size === stats.size) return;
    this.sizeSamples.set(logFile, [...earlier.slice(-MAX_SIZE_SAMPLES), { time: stats.mtimeMs, size: stats.size }]);
  }

  open(container: LocalContainer, { since, tailLines, follow, signal }: ContainerLogOptions): Readable {
    this.note(container);
    const seen = this.sizeSamples.get(container.logFile);
    if (!seen) return Readable.from([]);
    const descriptor = fs.openSync(container.logFile, 'r');
    const sinceStart = since && seen.findLast(({ time }) => time < since.getTime())?.size;
    const tailStart = tailLines === undefined ? 0 : startOfLastLines(descriptor, tailLines);
    const closed = new AbortController();
    const close = (): void => closed.abort();
    if (signal?.aborted) close();
    signal?.addEventListener('abort', close);

    const chunks = read(container, descriptor, Math.max(sinceStart ?? 0, tailStart), follow, closed.signal);
    return new Readable({
      read() {
        chunks.next().then(
          ({ done, value }) => this.push(done ? null : value),
          (error: Error) => this.destroy(error),
        );
      },
      destroy(error, done) {
        close();
        signal?.removeEventListener('abort', close);
        void chunks.return().finally(() => fs.close(descriptor, () => done(error)));
      },
    });
  }
}

async function* read(
  container: LocalContainer,
  descriptor: number,
  position: number,
  follow: boolean | undefined,
  signal: AbortSignal,
): AsyncGenerator<Buffer, void> {
  const restarts = container.state()?.restarts;
  // On macOS, a folder's watch misses writes to a file that stays open.
  const watched = [container.folder, container.logFile];
  for await (const state of observe(watched, () => container.state(), signal)) {
    for (let chunk; (chunk = readAt(descriptor, position, CHUNK_BYTES)).length > 0; position += chunk.length) {
      yield chunk;
      // A log that grows as fast as it is read must leave turns for signals and saves.
      await setImmediate();
      if (signal.aborted) return;
    }
    if (!follow || !state?.running || state.restarts !== restarts) return;
  }
}

function readAt(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, fs.readSync(descriptor, buffer, 0, length, position));
}

function startOfLastLines(descriptor: number, lines: number): number {
  const { size } = fs.fstatSync(descriptor);
  if (lines === 0) return size;
  // The last byte belongs to the last line, whether it is a line end or not.
  for (let end = size - 1; end > 0; end -= CHUNK_BYTES) {
    const start = Math.max(0, end - CHUNK_BYTES);
    const chunk = readAt(descriptor, start, end - start);
    for (let index = chunk.length - 1; index >= 0; index--) {
      if (chunk[index] === 0x0a && --lines === 0) return start + index + 1;
    }
  }
  return 0;
}
