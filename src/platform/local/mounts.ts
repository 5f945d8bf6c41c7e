import * as fs from 'node:fs';
import { posix } from 'node:path';
import type { VolumeMount } from '../../kube/pod-spec.js';

export interface MountTable {
  /** The folder that acts as `/`. It holds the mounts' parent folders and a symbolic link to each mount. */
  root: string;
  /** Shallow mounts first. */
  entries: { path: string; source: string }[];
}

const isWithin = (path: string, folder: string): boolean => path === folder || path.startsWith(`${folder}/`);

export function mountTable(root: string, mounts: VolumeMount[], folderOf: (volume: string) => string): MountTable {
  const entries = mounts.map(({ name, mountPath, subPath = '' }) => ({
    path: posix.resolve('/', mountPath),
    source: posix.resolve(folderOf(name), subPath),
  }));
  return { root, entries: entries.sort((a, b) => a.path.length - b.path.length) };
}

/** Maps a container path to a path on this machine. A path that is unrelated to any mount is returned unchanged. */
export function mapPath({ root, entries }: MountTable, path: string): string {
  if (!path.startsWith('/') || entries.some(({ source }) => isWithin(path, source)) || isWithin(path, root))
    return path;
  const plain = path.replace(/(?<=.)\/+$/, '');
  const mount = entries.findLast((entry) => isWithin(plain, entry.path));
  if (mount) return mount.source + path.slice(mount.path.length);
  return plain !== '/' && entries.some((entry) => isWithin(entry.path, plain)) ? root + path : path;
}

/** Also maps the paths in a list or among options, as in `/a:/b` and `-Drepo=/cache`. */
export function mapPathsIn(table: MountTable, text: string): string {
  return text.replace(/(?<=^|[\s=:,'"])\/[^\s=:,'"]*/g, (path) => mapPath(table, path));
}

/** Links each mount into its parent folder, which may itself be inside another mount. */
export function linkMounts({ root, entries }: MountTable): void {
  fs.mkdirSync(root, { recursive: true });
  for (const [index, { path, source }] of entries.entries()) {
    if (!fs.existsSync(source)) fs.mkdirSync(source, { recursive: true });
    const outer = entries.slice(0, index).findLast((entry) => isWithin(path, entry.path));
    const link = outer ? outer.source + path.slice(outer.path.length) : root + path;
    fs.mkdirSync(posix.dirname(link), { recursive: true });
    if (fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) fs.unlinkSync(link);
    if (!fs.existsSync(link)) fs.symlinkSync(source, link);
  }
}
