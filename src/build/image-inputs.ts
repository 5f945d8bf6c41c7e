/** The local files whose change makes a push build an image again. */
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Component } from '../component/component.js';
import { patternsOf, WHEN_CHANGED } from '../devfile/file-patterns.js';
import type { Image } from '../devfile/model.js';
import { isAutomatic } from '../devfile/query.js';
import { FileIndex } from '../sync/file-index.js';
import { fileMatcher } from '../sync/file-patterns.js';
import { PathMap } from '../sync/path-map.js';
import { readEntry } from '../sync/read.js';
import { type Candidate, scan } from '../sync/scan.js';
import { Selection } from '../sync/selection.js';

/** Nothing if the Dockerfile is at a URL. */
export function dockerfileOf(component: Component, image: Partial<Image>): string | undefined {
  const { uri = 'Dockerfile' } = image.dockerfile ?? {};
  return uri.includes('://') ? undefined : resolve(dirname(component.devfilePath), uri);
}

function matchingFiles(selection: Selection, patterns: string[]): Candidate[] {
  const matches = fileMatcher(patterns);
  return scan(selection, new FileIndex()).candidates.filter(({ kind, path }) => kind !== 'folder' && matches(path));
}

/** The files that a pattern such as `/target/*.war` names, even if ignored: a Dockerfile often copies a build's output. */
function namedFiles(root: string, patterns: string[]): Candidate[] {
  const named = patterns.filter((pattern) => pattern.startsWith('/') && !/\*\*|\/\.\.(\/|$)|\/\*?$/.test(pattern));
  if (named.length === 0) return [];
  const paths = new PathMap(Object.fromEntries(named.map((pattern) => [pattern, '.'])));
  // An ignored folder may be huge, so what lies below a named one does not count.
  const exclusion = { ruleFiles: [], load: () => (path: string) => !paths.leadsTo(path) };
  return matchingFiles(new Selection(root, { exclusion }, paths), patterns);
}

/** The path, hash and permissions of each matching file that is named, or that the project does not ignore. */
export async function hashesOf({ folder, syncFolder = folder }: Component, patterns: string[]): Promise<string[]> {
  const root = realpathSync(syncFolder);
  const found = [...matchingFiles(new Selection(root), patterns), ...namedFiles(root, patterns)];
  const hashes: string[] = [];
  for (const candidate of new Map(found.map((each) => [each.path, each])).values()) {
    const entry = await readEntry(root, candidate);
    if (entry) hashes.push(`${candidate.path} ${entry.hash} ${entry.permissions}`);
  }
  return hashes.sort();
}

/** The listed files that no sync watches: they are ignored, it takes only named paths, or no container mounts the sources. */
function unsyncedInputs(synced: Selection, syncs: boolean, lists: string[][]): string[] {
  const { root, pathMap } = synced;
  const found = lists.flatMap((patterns) => [
    ...(syncs && !pathMap ? [] : matchingFiles(new Selection(root), patterns)),
    ...namedFiles(root, patterns),
  ]);
  const unsynced = found.filter(({ path }) => !(syncs && synced.selects(path, false)));
  return [...new Set(unsynced.map(({ path }) => join(root, path)))];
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
