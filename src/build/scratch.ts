import { lstatSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { isInFolder, realLocation } from '../base/links.js';

/** Runs the work with a temporary folder that only this user can read, and then deletes the folder. */
export async function withScratchFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(realLocation(tmpdir()), 'odo-build-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Unlike `existsSync`, it counts a link that leads somewhere only in the image. */
function hasEntry(path: string): boolean {
  try {
    return !!lstatSync(path);
  } catch {
    return false;
  }
}

/**
 * Ignore rules that keep a scratch folder out of an image. It may lie in the context. If not, Podman's remote client
 * adds the Dockerfile to the context under its absolute path, so the first folder of it that the context lacks is hidden.
 */
export function rulesHiding(scratch: string, contextFolder: string): string[] {
  const context = realLocation(contextFolder);
  const names = scratch.split(sep).filter(Boolean);
  const lacking = names.findIndex((_, index) => !hasEntry(join(context, ...names.slice(0, index + 1))));
  const paths = [
    names.slice(0, lacking + 1),
    isInFolder(scratch, context) ? relative(context, scratch).split(sep) : [],
  ];
  return paths.filter((path) => path.length > 0).map((path) => path.join('/').replace(/[*?[]/g, '[$&]'));
}
