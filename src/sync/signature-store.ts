import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder, readIfPresent, writeAtomically } from '../base/files.js';
import { refuseStateLinkOut } from '../base/links.js';
import { DELTA_FILE_BYTES, FEWEST_BITS, MOST_BITS, type Signature } from './chunks.js';
import type { Entry, FileIndex } from './file-index.js';

const NUMBER_BYTES = 8;
const NAME = /^[0-9a-f]{40}$/;

const nameOf = ({ hash }: Entry): string => Buffer.from(hash, 'base64').toString('hex');

/**
 * The signatures of the large files that the container has. Each is a file named by its content's SHA-1, so it cannot
 * be out of date. It holds the chunks' size and then their keys, as 64-bit floating-point numbers.
 */
export class SignatureStore {
  constructor(private readonly folder: string) {}

  /** Nothing if there is none. One that is damaged yields a delta that the container refuses. */
  get(entry: Entry | undefined): Signature | undefined {
    if (entry?.kind !== 'file' || !NAME.test(nameOf(entry))) return undefined;
    const stored = readIfPresent(join(this.folder, nameOf(entry))) ?? Buffer.alloc(0);
    const length = Math.floor(stored.length / NUMBER_BYTES);
    const [bits = 0, ...keys] = Array.from({ length }, (_, position) => stored.readDoubleLE(position * NUMBER_BYTES));
    const isValid =
      Number.isInteger(bits) && bits >= FEWEST_BITS && bits <= MOST_BITS && keys.every(Number.isSafeInteger);
    return isValid ? { bits, keys } : undefined;
  }

  set(entry: Entry, { bits, keys }: Signature): void {
    const stored = Buffer.alloc((1 + keys.length) * NUMBER_BYTES);
    for (const [position, value] of [bits, ...keys].entries()) stored.writeDoubleLE(value, position * NUMBER_BYTES);
    writeAtomically(join(this.folder, nameOf(entry)), stored);
  }

  /** Deletes the signatures of the versions that this index no longer has. */
  keepOnly(index: FileIndex): void {
    if (!isFolder(this.folder)) return;
    refuseStateLinkOut(this.folder);
    const unused = new Set(readdirSync(this.folder).filter((name) => NAME.test(name)));
    if (unused.size === 0) return;
    for (const [, entry] of index.below('')) if (entry.size >= DELTA_FILE_BYTES) unused.delete(nameOf(entry));
    for (const name of unused) rmSync(join(this.folder, name), { force: true });
  }
}
