import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { hasCode, messageOf, UserError } from './errors.js';

/** Returns the file's bytes, or undefined if it does not exist. */
export function readIfPresent(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`, { cause: error });
  }
}

/**
 * Replaces a file atomically, so that neither a reader nor a crash sees a partial write. An existing file keeps its
 * mode, and a symbolic link keeps pointing at it. `mode` applies to a new file. Missing folders are created.
 */
export function writeAtomically(path: string, content: string | Uint8Array | Iterable<string>, mode = 0o666): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  const target = existing ? fs.realpathSync(path) : path;
  const temporary = `${target}.${process.pid}.odo-tmp`;
  try {
    fs.mkdirSync(dirname(target), { recursive: true });
    const descriptor = fs.openSync(temporary, 'w', existing?.mode ?? mode);
    try {
      if (existing) fs.fchmodSync(descriptor, existing.mode);
      const parts = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
      for (const part of parts) fs.writeFileSync(descriptor, part);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, target);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.unlinkSync(temporary);
    throw new UserError(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
  }
}
