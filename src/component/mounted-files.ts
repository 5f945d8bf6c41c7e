/** The files of the project that `dev.odo.files` puts into a container. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { hasCode } from '../base/errors.js';
import { leadsOutOf } from '../base/links.js';
import { STATE_FOLDER } from '../base/state-paths.js';

/** Each is an item of the pod's definition. */
export const MAX_MOUNTED_FILES = 200;
/** A Secret holds 1 MiB. */
const MAX_MOUNTED_BYTES = 2 ** 20;

export interface MountedFile {
  /** Below the mounted folder, with forward slashes. Empty if a single file is mounted. */
  path: string;
  size: number;
  isExecutable: boolean;
}

/**
 * The file at `root`, or the files below it, without links to folders or out of `root`. It stops one file past the limit.
 * Undefined if there is nothing at `root`.
 */
export function listMounted(root: string): MountedFile[] | undefined {
  const top = statSync(root, { throwIfNoEntry: false });
  if (!top) return undefined;
  const files: MountedFile[] = [];
  const add = (path: string): void => {
    const stats = statSync(join(root, path), { throwIfNoEntry: false });
    if (stats?.isFile()) files.push({ path, size: stats.size, isExecutable: (stats.mode & 0o100) !== 0 });
  };
  const folders = top.isDirectory() ? [''] : [];
  if (top.isFile()) add('');
  for (const folder of folders) {
    const entries = readdirSync(join(root, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = folder + entry.name;
      if (files.length > MAX_MOUNTED_FILES) return files;
      if (entry.name === '.git' || entry.name === STATE_FOLDER) continue;
      if (entry.isDirectory()) folders.push(`${path}/`);
      else if (!entry.isSymbolicLink() || !leadsOutOf(root, join(root, path))) add(path);
    }
  }
  return files;
}

/** A folder that cannot be read, such as one that a database has filled as another user, counts as empty. */
export function listReadable(root: string): MountedFile[] | undefined {
  try {
    return listMounted(root);
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EPERM', 'ELOOP', 'ENOTDIR')) return [];
    throw error;
  }
}

export function fitInSecret(files: readonly Pick<MountedFile, 'size'>[]): boolean {
  return files.length <= MAX_MOUNTED_FILES && files.reduce((sum, { size }) => sum + size, 0) <= MAX_MOUNTED_BYTES;
}
