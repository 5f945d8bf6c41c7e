import { existsSync, lstatSync, readdirSync, realpathSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { odoHomePath } from '../base/home.js';
import type { Component } from '../component/component.js';
import { findDevfile, generatedFiles, s2iConfigPath } from '../component/folder.js';
import { settingsPath } from '../component/settings.js';
import { sideProjectPath, stateFolder, statePath } from '../base/state-paths.js';
import { isAsWritten } from '../base/written-files.js';

/** The component's own files, for when its `.odo` is also `~/.odo` and holds the preferences. */
const STATE_FILES = ['env', 'fileIndex', 'applied', 'generated', 'written'] as const;

/** Resolves symbolic links among its parent folders first. */
function isFileInside(folder: string, path: string): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return false;
  return (realpathSync(dirname(path)) + sep).startsWith(realpathSync(folder) + sep);
}

function entriesOf(folder: string): string[] {
  const isFolder = lstatSync(folder, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? readdirSync(folder).map((name) => join(folder, name)) : [];
}

/** The checkouts of the devfile's other projects are in `.odo`, but the user may have worked in them. */
function changedCheckouts(folder: string): string[] {
  const checkouts = entriesOf(sideProjectPath(folder, ''));
  return checkouts.filter((path) => entriesOf(path).length > 0 && !isAsWritten(folder, path));
}

/** The path itself, or if it holds something to keep, everything else in it. */
function without(path: string, kept: string[]): string[] {
  if (kept.includes(path)) return [];
  if (!kept.some((each) => each.startsWith(path + sep))) return [path];
  return entriesOf(path).flatMap((entry) => without(entry, kept));
}

function stateFiles({ folder }: Component): string[] {
  const state = stateFolder(folder);
  const paths = state === odoHomePath() ? STATE_FILES.map((name) => statePath(folder, name)) : [state];
  const elsewhere = [settingsPath(folder), s2iConfigPath(folder)].filter((path) => !paths.includes(dirname(path)));
  return [...paths, ...elsewhere.filter((path) => !paths.some((each) => path.startsWith(each + sep)))].filter(
    existsSync,
  );
}

/** The files that odo wrote to go with the devfile. Manifests that the user wrote are not among them. */
function companionFiles({ folder, devfile }: Component): string[] {
  const manifests = (devfile.components ?? [])
    .flatMap(({ kubernetes, openshift }) => (kubernetes ?? openshift)?.uri ?? [])
    .filter((uri) => /(^|\/)odo-service-[^/]+\.yaml$/.test(uri));
  const paths = [...manifests, ...generatedFiles(folder)].filter(Boolean).map((path) => resolve(folder, path));
  return [...new Set(paths)].filter((path) => path !== findDevfile(folder) && isFileInside(folder, path));
}

export interface FileRemoval {
  /** odo's state, and what odo wrote and nobody has changed. */
  own: string[];
  /** A devfile that the user wrote or changed, with the unchanged files that it may need. */
  withUsersDevfile: string[];
  /** Others that the user has changed, or that an earlier odo wrote without noting their content. */
  changed: string[];
}

export function planFileRemoval(component: Component): FileRemoval {
  const { folder } = component;
  const devfile = findDevfile(folder);
  const companions = companionFiles(component);
  const unchanged = companions.filter((path) => isAsWritten(folder, path));
  const checkouts = changedCheckouts(folder);
  const state = stateFiles(component).flatMap((path) => without(path, checkouts));
  const changed = [...companions.filter((path) => !unchanged.includes(path)), ...checkouts];
  const project = [...(devfile ? [devfile] : []), ...unchanged];
  return !devfile || isAsWritten(folder, devfile)
    ? { own: [...project, ...state], withUsersDevfile: [], changed }
    : { own: state, withUsersDevfile: project, changed };
}

export function describeFiles({ folder }: Component, paths: string[]): string {
  return paths.map((path) => relative(folder, path)).join(', ');
}

export function removeIfEmpty(folder: string): void {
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
