import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar-stream';
import { UserError } from '../base/errors.js';
import { renameFile } from '../base/files.js';
import type { EntryKind } from './file-index.js';
import { checkHostNames } from './host-names.js';
import { ancestorsOf, isContainedPath } from './paths.js';
import { createLink, isGitFolderName, refuseLinkOut } from '../base/links.js';

export interface Staged {
  path: string;
  kind: EntryKind;
  /** The temporary path of a file or link. */
  location: string;
}

const cleanPath = (name: string): string => posix.normalize(name).replace(/\/$/, '');

/**
 * Reads a container's archive into a flat folder, so that none of its names and links decides where anything is
 * written. @param wanted whether a path was asked for
 */
export async function stageArchive(
  archive: Readable,
  folder: string,
  wanted: (path: string) => boolean,
): Promise<Staged[]> {
  const staged = new Map<string, Staged>();
  const members = archive.pipe(extract());
  for await (const member of members) {
    const { name, type, linkname, mode = 0o644 } = member.header;
    const path = cleanPath(name);
    const location = join(folder, String(staged.size));
    const throughLink = ancestorsOf(path).some((above) => (staged.get(above)?.kind ?? 'folder') !== 'folder');
    if (path !== '.' && (!isContainedPath(path) || path.includes('\\') || throughLink)) {
      throw new UserError(`The container sent "${name}", which cannot be placed in the project.`);
    }
    const twin = type === 'link' ? staged.get(cleanPath(linkname ?? '')) : undefined;
    const kind = type === 'directory' ? 'folder' : type === 'symlink' ? 'link' : 'file';
    const taken =
      path !== '.' &&
      wanted(path) &&
      !path.split('/').some(isGitFolderName) &&
      !staged.has(path) &&
      (kind !== 'file' || type === 'file' || twin?.kind === 'file');
    if (taken && type === 'file') await pipeline(member, fs.createWriteStream(location, { mode: mode & 0o777 }));
    else member.resume();
    if (!taken) continue;
    if (twin) fs.copyFileSync(twin.location, location);
    if (kind === 'link') createLink(linkname ?? '', location);
    staged.set(path, { path, kind, location });
  }
  return [...staged.values()];
}

/** Fails if an item would pass through a link or replace a folder, or has a name that this machine cannot hold. */
export function checkPlaces(root: string, items: readonly Staged[]): void {
  checkHostNames(items);
  for (const { path, kind } of items) {
    for (const place of [...ancestorsOf(path), path]) {
      const stats = fs.lstatSync(join(root, place), { throwIfNoEntry: false });
      const needsFolder = place !== path || kind === 'folder';
      if (!stats || stats.isDirectory() === needsFolder) continue;
      throw new UserError(`${place} is ${needsFolder ? 'not ' : ''}a folder here, unlike in the container.`, {
        hint: 'Move it away, then pull again.',
      });
    }
  }
}

/** Moves staged items into a project. Nothing is moved if one of them cannot be placed. */
export function placeStaged(root: string, items: readonly Staged[]): void {
  checkPlaces(root, items);
  const hasLinks = items.some(({ kind }) => kind === 'link');
  for (const { path, kind, location } of items) {
    const target = join(root, path);
    // Where names ignore case, a link that was just placed as `a` is also `A`.
    if (hasLinks) refuseLinkOut(root, dirname(target));
    fs.mkdirSync(kind === 'folder' ? target : dirname(target), { recursive: true });
    if (kind !== 'folder') renameFile(location, target);
  }
}
