/** The local files whose change makes a push build an image again. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Component } from '../component/component.js';
import { patternsOf, WHEN_CHANGED } from '../devfile/file-patterns.js';
import type { Image } from '../devfile/model.js';
import { isAutomatic } from '../devfile/query.js';
import { FileIndex } from '../sync/file-index.js';
import { fileMatcher } from '../sync/file-patterns.js';
import { readEntry } from '../sync/read.js';
import { scan } from '../sync/scan.js';
import { Selection } from '../sync/selection.js';

/** Nothing if the Dockerfile is at a URL. */
export function dockerfileOf(component: Component, image: Partial<Image>): string | undefined {
  const { uri = 'Dockerfile' } = image.dockerfile ?? {};
  return uri.includes('://') ? undefined : resolve(dirname(component.devfilePath), uri);
}

/** The path, hash and permissions of each matching file that the project does not ignore. */
export async function hashesOf({ folder, syncFolder = folder }: Component, patterns: string[]): Promise<string[]> {
  const selection = new Selection(realpathSync(syncFolder));
  const matches = fileMatcher(patterns);
  const hashes: string[] = [];
  for (const candidate of scan(selection, new FileIndex()).candidates) {
    const entry =
      candidate.kind !== 'folder' && matches(candidate.path) && (await readEntry(selection.root, candidate));
    if (entry) hashes.push(`${candidate.path} ${entry.hash} ${entry.permissions}`);
  }
  return hashes.sort();
}

/** The listed files that no sync watches, because it takes only named paths or no container mounts the sources. */
function unsyncedInputs(synced: Selection, syncs: boolean, lists: string[][]): string[] {
  if ((syncs && !synced.pathMap) || lists.length === 0) return [];
  const matchers = lists.map(fileMatcher);
  return scan(new Selection(synced.root), new FileIndex())
    .candidates.filter(({ kind, path }) => kind !== 'folder' && matchers.some((matches) => matches(path)))
    .flatMap(({ path }) => (syncs && synced.selects(path, false) ? [] : join(synced.root, path)));
}

/** Of the images that every push builds: the `when-changed` lists, and the files that need a watch of their own. */
export function automaticImageInputs(
  component: Component,
  synced: Selection,
  syncs: boolean,
): { files: string[]; lists: string[][] } {
  const { devfile } = component;
  const images = devfile.components?.filter((each) => each.image && isAutomatic(devfile, each)) ?? [];
  const dockerfiles = images.flatMap(({ image }) => (image && dockerfileOf(component, image)) ?? []);
  const lists = images.map((image) => patternsOf(image, WHEN_CHANGED)).filter((list) => list !== undefined);
  const ruleFiles = synced.exclusionFiles.filter((file) => existsSync(file));
  return { files: [...dockerfiles, ...ruleFiles, ...unsyncedInputs(synced, syncs, lists)], lists };
}
