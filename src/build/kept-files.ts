/** What a sync must know of the image whose files a container keeps: what its build leaves out, and what it took. */
import { lstatSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { listAt, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { realLocation } from '../base/links.js';
import { shortHash } from '../base/names.js';
import { imageFilesPath } from '../base/state-paths.js';
import type { Component } from '../component/component.js';
import { keptImage } from '../devfile/image-files.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type EntryKind, FileIndex } from '../sync/file-index.js';
import { isContainedPath, parentOf } from '../sync/paths.js';
import { kindOf, scan } from '../sync/scan.js';
import { type Exclusion, Selection } from '../sync/selection.js';
import { expandForBuild } from './arguments.js';
import { ignoreFilesOf, readIgnoreRules } from './context.js';
import { Dockerignore, type Verdict } from './dockerignore.js';
import { dockerfileOf } from './image-inputs.js';

interface KeptBuild {
  context: string;
  /** The files that may hold its ignore rules. */
  ruleFiles: string[];
  readRules: () => string[];
}

/** Nothing unless the devfile builds that image, and from the folder that is synced. */
export function keptBuild(component: Component): KeptBuild | undefined {
  const { devfile, devfilePath, folder, syncFolder = folder } = component;
  const image = keptImage(devfile)?.image;
  if (!image) return undefined;
  const written = expandForBuild(image.dockerfile?.buildContext ?? '', devfilePath);
  const context = realLocation(resolve(dirname(devfilePath), written));
  if (context !== realpathSync(syncFolder)) return undefined;
  const dockerfile = dockerfileOf(component, image);
  return {
    context,
    ruleFiles: ignoreFilesOf(context, dockerfile),
    readRules: () => readIgnoreRules(context, dockerfile),
  };
}

/** Keeps a sync from putting what the build leaves out, such as this machine's `node_modules`, over the image's. */
export function exclusionOf({ ruleFiles, readRules }: KeptBuild): Exclusion {
  return {
    ruleFiles,
    load() {
      const rules = new Dockerignore(readRules());
      const folders = new Map<string, Verdict>();
      const ofFolder = (path: string): Verdict | undefined => {
        if (path && !folders.has(path)) folders.set(path, rules.judge(path, ofFolder(parentOf(path))));
        return folders.get(path);
      };
      return (path, isFolder) =>
        rules.judge(path, ofFolder(parentOf(path))).isIgnored && !(isFolder && rules.mayIncludeBelow(path));
    },
  };
}

function recordPath({ component, platform }: ConnectedComponent): string {
  return imageFilesPath(component.folder, shortHash(platform.placeId));
}

/** Lists the project's files as a build is about to see them. The result stores that list, once the build has succeeded. */
export function listImageFiles(target: ConnectedComponent): () => void {
  const build = keptBuild(target.component);
  const found = build && scan(new Selection(build.context, { exclusion: exclusionOf(build) }), new FileIndex());
  const entries = found?.candidates.map(({ kind, path }) => [kind, path]) ?? [];
  return () => writeAtomically(recordPath(target), `${JSON.stringify(entries)}\n`);
}

function currentKind(path: string): EntryKind | undefined {
  try {
    return kindOf(lstatSync(path));
  } catch {
    return undefined;
  }
}

/** The paths in the container that the image has from the project, and that the project has since lost. */
export function outdatedImageFiles(target: ConnectedComponent, selection: Selection): [string, EntryKind][] {
  const entries = listAt(tryParseJson(readIfPresent(recordPath(target))?.toString() ?? ''));
  return entries.flatMap((entry): [string, EntryKind][] => {
    const [kind, path] = listAt(entry);
    if (typeof path !== 'string' || !isContainedPath(path)) return [];
    if (kind !== 'file' && kind !== 'folder' && kind !== 'link') return [];
    const isOutdated = currentKind(join(selection.root, path)) !== kind && selection.selects(path, kind === 'folder');
    const remote = isOutdated && selection.remoteOf(path, kind === 'folder');
    return remote ? [[remote, kind]] : [];
  });
}
