import { constants } from 'node:fs';
import { relative } from 'node:path';
import { SYSTEM } from '../base/system.js';

/** A backslash is a separator on Windows, and part of a name everywhere else. */
export function toPosixPath(path: string, system = SYSTEM): string {
  return system.separator === '/' ? path : path.replaceAll('\\', '/');
}

/** As a devfile writes a path: with forward slashes, and `.` for the folder itself. */
export function relativePosixPath(folder: string, path: string): string {
  return toPosixPath(relative(folder, path)) || '.';
}

/** How a script and a Linux program begin. */
const EXECUTABLE_STARTS = ['#!', '\x7fELF'];
export const EXECUTABLE_START_BYTES = 4;

/** The permissions to give in the container. On a system without modes, a file's start tells if it is executable. */
export function permissionsOf(mode: number, start: Buffer | undefined, system = SYSTEM): number {
  const folder = (mode & constants.S_IFMT) === constants.S_IFDIR;
  // The owner must be able to write to a folder, or later syncs would fail.
  if (system.hasModes) return (mode & 0o777) | (folder ? 0o700 : 0);
  const text = start?.toString('latin1', 0, EXECUTABLE_START_BYTES) ?? '';
  return folder || EXECUTABLE_STARTS.some((magic) => text.startsWith(magic)) ? 0o755 : 0o644;
}

/** The permissions in a build's context. Docker's client on Windows makes everything executable, so builds rely on it. */
export function contextPermissionsOf(mode: number, system = SYSTEM): number {
  return system.hasModes ? permissionsOf(mode, undefined, system) : (mode & 0o755) | 0o111;
}
