import { constants } from 'node:fs';

/** How this machine's file system differs from a container's. */
export interface HostTraits {
  /** `Readme` opens `README`, so only a folder's listing tells a file's real name. */
  ignoresCase: boolean;
  hasModes: boolean;
  separator: '/' | '\\';
  /** The system watches a whole tree with one handle. */
  watchesTrees: boolean;
}

export function traitsOf(platform: NodeJS.Platform): HostTraits {
  const windows = platform === 'win32';
  const desktop = windows || platform === 'darwin';
  return { ignoresCase: desktop, hasModes: !windows, separator: windows ? '\\' : '/', watchesTrees: desktop };
}

export const HOST = traitsOf(process.platform);

/** A backslash is a separator on Windows, and part of a name everywhere else. */
export function toPosixPath(path: string, host = HOST): string {
  return host.separator === '/' ? path : path.replaceAll('\\', '/');
}

/** The permissions to give in the container. On a host without modes, a file that starts with `#!` is executable. */
export function permissionsOf(mode: number, start: Buffer | undefined, host = HOST): number {
  const folder = (mode & constants.S_IFMT) === constants.S_IFDIR;
  // The owner must be able to write to a folder, or later syncs would fail.
  if (host.hasModes) return (mode & 0o777) | (folder ? 0o700 : 0);
  return folder || start?.toString('latin1', 0, 2) === '#!' ? 0o755 : 0o644;
}
