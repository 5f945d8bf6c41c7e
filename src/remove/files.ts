import { existsSync, lstatSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { odoHomePath } from '../base/home.js';
import type { Component } from '../component/component.js';
import { findDevfile, generatedFiles, s2iConfigPath } from '../component/folder.js';
import { settingsPath } from '../component/settings.js';
import { stateFolder, statePath } from '../base/state-paths.js';

/** The component's own files, for when its `.odo` is also `~/.odo` and holds the preferences. */
const STATE_FILES = ['env', 'fileIndex', 'applied', 'generated'] as const;

/** Resolves symbolic links among its parent folders first. */
function isFileInside(folder: string, path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return false;
  return (realpathSync(dirname(path)) + sep).startsWith(realpathSync(folder) + sep);
}

export function stateFiles({ folder }: Component): string[] {
  const state = stateFolder(folder);
  const paths = state === odoHomePath() ? STATE_FILES.map((name) => statePath(folder, name)) : [state];
  const elsewhere = [settingsPath(folder), s2iConfigPath(folder)].filter((path) => !paths.includes(dirname(path)));
  return [...paths, ...elsewhere.filter((path) => !paths.some((each) => path.startsWith(each + sep)))].filter(
    existsSync,
  );
}

/** The devfile, and the files that odo wrote to go with it. Manifests that the user wrote are not among them. */
export function devfileFiles({ folder, devfile }: Component): string[] {
  const manifests = (devfile.components ?? [])
    .flatMap(({ kubernetes, openshift }) => (kubernetes ?? openshift)?.uri ?? [])
    .filter((uri) => /(^|\/)odo-service-[^/]+\.yaml$/.test(uri));
  const paths = [findDevfile(folder) ?? '', ...manifests, ...generatedFiles(folder)]
    .filter(Boolean)
    .map((path) => resolve(folder, path));
  return [...new Set(paths)].filter((path) => isFileInside(folder, path));
}

/** Unless odo fetched or wrote it, the devfile is the user's. */
export function isUsersDevfile({ folder, settings }: Component): boolean {
  if (generatedFiles(folder).some((path) => resolve(folder, path) === findDevfile(folder))) return false;
  return !settings.Name || !!settings.UserCreatedDevfile;
}

export function describeFiles({ folder }: Component, paths: string[]): string {
  return paths.map((path) => relative(folder, path)).join(', ');
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch (error) {
    if (!hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR')) throw error;
  }
}

export function removeFiles({ folder }: Component, paths: string[]): void {
  for (const path of paths) {
    try {
      rmSync(path, { recursive: true, force: true });
      if (dirname(path).startsWith(folder + sep)) removeIfEmpty(dirname(path));
    } catch (error) {
      throw new UserError(`Cannot delete ${path}: ${messageOf(error)}`, { cause: error });
    }
  }
}
