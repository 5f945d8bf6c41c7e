import * as fs from 'node:fs';
import { devNull } from 'node:os';
import { sleepSync } from './backoff.js';
import { hasCode, UserError } from './errors.js';
import { inMebibytes } from './limits.js';
import { SYSTEM } from './system.js';

const CHUNK_BYTES = 64 * 1024;
const POLL_MS = 5;
/** How long a named pipe may be without a writer, which a script may have started just before odo. */
const WRITER_PATIENCE_MS = 1000;
/** Long enough for the writer to ask for a password. */
const PIPE_PATIENCE_MS = 60_000;

export function tooLarge(path: string, maxBytes: number): UserError {
  return new UserError(`${path} is larger than ${inMebibytes(maxBytes)}.`, {
    hint: 'Check that it is the file that you mean, or split it.',
  });
}

function isNullDevice({ rdev }: fs.Stats): boolean {
  return SYSTEM.isWindows || rdev === fs.statSync(devNull).rdev;
}

/** Returns undefined while a pipe's writer has nothing to give. */
function readSome(descriptor: number, buffer: Buffer): number | undefined {
  try {
    return fs.readSync(descriptor, buffer);
  } catch (error) {
    if (hasCode(error, 'EAGAIN')) return undefined;
    throw error;
  }
}

/** Never blocks in the system, where neither a limit nor Ctrl-C could end the wait. */
function readUnknownLength(path: string, maxBytes: number, awaitsWriter: boolean): Buffer {
  const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  const started = performance.now();
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const chunks: Buffer[] = [];
  try {
    for (let size = 0; size <= maxBytes;) {
      const count = readSome(descriptor, buffer);
      if (count !== 0) awaitsWriter = false;
      else if (!awaitsWriter) return Buffer.concat(chunks);
      if (performance.now() - started > (awaitsWriter ? WRITER_PATIENCE_MS : PIPE_PATIENCE_MS)) {
        const fault = awaitsWriter ? 'that no program writes to' : `that did not end in ${PIPE_PATIENCE_MS / 1000} s`;
        throw new UserError(`${path} is a pipe ${fault}.`, { hint: 'Put an ordinary file in its place.' });
      }
      if (count) chunks.push(Buffer.from(buffer.subarray(0, count)));
      else sleepSync(POLL_MS);
      size += count ?? 0;
    }
    throw tooLarge(path, maxBytes);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Reads a whole file, or a pipe such as `<(command)`. Refuses whatever is too large or may have no end. */
export function readLimited(path: string, maxBytes: number): Buffer {
  const stats = fs.statSync(path);
  if (stats.isDirectory()) throw new UserError(`${path} is a folder.`, { hint: 'Name a file, or move it away.' });
  if (stats.isCharacterDevice() && isNullDevice(stats)) return Buffer.alloc(0);
  if (!stats.isFile() && !stats.isFIFO()) {
    throw new UserError(`${path} is a ${stats.isSocket() ? 'socket' : 'device'}.`, { hint: 'Name a file.' });
  }
  if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
  // The files of /proc have content and a size of 0.
  if (stats.isFile() && stats.size > 0) return fs.readFileSync(path);
  const isInherited = /^\/(dev|proc)\//.test(path);
  return readUnknownLength(path, maxBytes, stats.isFIFO() && !isInherited);
}
