import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { homeFolder } from '../base/home.js';
import { statePath } from '../base/state-paths.js';
import { DEVFILE_NAMES } from '../component/folder.js';
import { settingsPath } from '../component/settings.js';

/** The flags that decide a command's folder. */
export interface FolderQuery {
  context?: string;
  devfile?: string;
}

/** `--context`, else the folder whose `.odo/env/env.yaml` ENVINFO names, else the current one. */
export function givenFolder(query: FolderQuery): string {
  if (query.context) return resolve(query.context);
  const owner = resolve(dirname(process.env.ENVINFO ?? ''), '..', '..');
  return settingsPath('.') === statePath(owner, 'settings') ? owner : process.cwd();
}

/** The files that make a folder a component's. Settings count, so that one whose devfile is gone is not passed over. */
function componentFiles(folder: string): string[] {
  const devfiles = DEVFILE_NAMES.map((name) => join(folder, name));
  return [...devfiles, statePath(folder, 's2iConfig'), statePath(folder, 'settings')].filter(existsSync);
}

function isUsers(path: string): boolean {
  return !process.geteuid || statSync(path).uid === process.geteuid();
}

function searchUpwards(start: string): string | undefined {
  if (componentFiles(start).length > 0) return undefined;
  const home = existsSync(homeFolder()) ? realpathSync(homeFolder()) : undefined;
  for (let below = start; below !== home && !existsSync(join(below, '.git')); below = dirname(below)) {
    const folder = dirname(below);
    if (folder === below || folder === home || !existsSync(folder) || !isUsers(folder)) return undefined;
    const files = componentFiles(folder);
    if (files.length > 0) return files.every(isUsers) ? folder : undefined;
  }
  return undefined;
}

/** Searched once, so that a command does not move on to an outer component when its own is removed. */
const searched = new Map<string, string | undefined>();

/**
 * The folder of the component that the user is in a subfolder of, if nothing names another. The search ends at the top
 * of a git repository, and before the home folder or a folder of another user.
 */
export function enclosingFolder(query: FolderQuery): string | undefined {
  if (query.context || query.devfile || process.env.ENVINFO || process.env.LOCALODOCONFIG) return undefined;
  const start = process.cwd();
  if (!searched.has(start)) searched.set(start, searchUpwards(start));
  return searched.get(start);
}

/** The folder of the component that a command is about. It may hold none. */
export function componentFolder(query: FolderQuery): string {
  return enclosingFolder(query) ?? givenFolder(query);
}

/** As a user would type it. */
export function relativeFolder(folder: string): string {
  return relative(process.cwd(), folder) || '.';
}
