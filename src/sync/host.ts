import { constants } from 'node:fs';
import { SYSTEM } from '../base/system.js';

/** A backslash is a separator on Windows, and part of a name everywhere else. */
export function toPosixPath(path: string, system = SYSTEM): string {
  return system.separator === '/' ? path : path.replaceAll('\\', '/');
}

/** The permissions to give in the container. On a system without modes, a file that starts with `#!` is executable. */
export function permissionsOf(mode: number, start: Buffer | undefined, system = SYSTEM): number {
  const folder = (mode & constants.S_IFMT) === constants.S_IFDIR;
  // The owner must be able to write to a folder, or later syncs would fail.
  if (system.hasModes) return (mode & 0o777) | (folder ? 0o700 : 0);
  return folder || start?.toString('latin1', 0, 2) === '#!' ? 0o755 : 0o644;
}
