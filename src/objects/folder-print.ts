import { realpathSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { shortHash } from '../base/names.js';

/** What tells a folder from its copies. Release 4.0.0 stored the path alone. */
export interface FolderPrint {
  folder: string;
  host: string;
  device: string;
  inode: string;
  /** In nanoseconds, or `0` if the file system does not keep it. It tells apart folders that reuse an inode. */
  born: string;
}

export function printOf(folder: string): FolderPrint {
  const { dev, ino, birthtimeNs } = statSync(folder, { bigint: true });
  return {
    folder: realpathSync(folder),
    host: hostname(),
    device: String(dev),
    inode: String(ino),
    born: String(birthtimeNs),
  };
}

/** It is not random, so a folder whose `.odo/` is removed, as by `git clean`, gets the same one again. */
export function newFolderId({ folder, host, inode, born }: FolderPrint): string {
  return shortHash(JSON.stringify([folder, inode, born === '0' ? host : born]), 16);
}

/**
 * Whether a record that was written in `then` is that of the folder `now`, as it is after a move, and not a copy's.
 * @param isLeftBehind whether the former path still holds the record
 */
export function isSameFolder(then: Partial<FolderPrint>, now: FolderPrint, isLeftBehind: () => boolean): boolean {
  const isSameHost = (then.host ?? now.host) === now.host;
  const isSameDevice = isSameHost && then.device === now.device;
  if (then.inode === now.inode && then.born === now.born && (now.born !== '0' || isSameDevice)) return true;
  if (!isSameHost) return false;
  // Only a move to another file system gives a folder a new inode.
  return then.folder === now.folder || (!isSameDevice && !isLeftBehind());
}
