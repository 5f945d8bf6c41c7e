import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { Backoff, sleepSync } from './backoff.js';
import { hasCode, messageOf, UserError } from './errors.js';
import { MAX_FILE_BYTES } from './limits.js';
import { readLimited } from './read-limited.js';
import { refuseStateLinkOut } from './links.js';
import { SYSTEM } from './system.js';

const RENAME_PATIENCE_MS = 3_000;

/** Returns the file's bytes, or undefined if it does not exist. */
export function readIfPresent(path: string, maxBytes = MAX_FILE_BYTES): Buffer | undefined {
  refuseStateLinkOut(path);
  try {
    return readLimited(path, maxBytes);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    if (error instanceof UserError) throw error;
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/** Follows links. A path that cannot be examined, such as one that is too long, is neither a file nor a folder. */
function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;
export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;

/** Renames a file or folder. Windows refuses while a virus scanner, an indexer or a reader has it open, so it retries. */
export function renameFile(from: string, to: string, windows = SYSTEM.isWindows): void {
  const backoff = new Backoff(5, 200);
  const deadline = performance.now() + RENAME_PATIENCE_MS;
  for (;;) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!windows || !hasCode(error, 'EPERM', 'EACCES', 'EBUSY') || performance.now() > deadline) throw error;
    }
    sleepSync(backoff.next());
  }
}

/**
 * Replaces a file atomically, so that neither a reader nor a crash sees a partial write. An existing file keeps its
 * mode, and a symbolic link keeps pointing at it. `mode` applies to a new file. Missing folders are created.
 */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string>, mode = 0o666): void {
  refuseStateLinkOut(path);
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  const target = existing ? fs.realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.odo-tmp`;
  try {
    fs.mkdirSync(dirname(target), { recursive: true });
    // The name can be guessed, and `wx` does not follow a link that was left there.
    fs.rmSync(temporary, { force: true });
    const descriptor = fs.openSync(temporary, 'wx', existing?.mode ?? mode);
    try {
      if (existing) fs.fchmodSync(descriptor, existing.mode);
      const parts = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
      for (const part of parts) fs.writeFileSync(descriptor, part);
    } finally {
      fs.closeSync(descriptor);
    }
    renameFile(temporary, target);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.unlinkSync(temporary);
    throw new UserError(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
  }
}
