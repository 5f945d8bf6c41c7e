/** What `odo app delete --all` removes from this machine. */
import { readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { silenced, warn, type Context } from '../base/context.js';
import { readIfPresent } from '../base/files.js';
import { STATE_FOLDER } from '../base/state-paths.js';
import type { Component } from '../component/component.js';
import { findComponentFolders } from '../load/component.js';
import { findOwnComponent } from '../load/own-component.js';
import { readRecord } from '../objects/record.js';
import type { Platform } from '../platform/platform.js';
import { planFileRemoval, removeFiles, removeIfEmpty } from './files.js';

/** The application's components at or below the folder. */
export async function componentsOfApp(context: Context, root: string, app: string): Promise<Component[]> {
  const quiet = silenced(context);
  const folders = findComponentFolders(root);
  const found = await Promise.all(folders.map((folder) => findOwnComponent(quiet, { context: folder }, app)));
  return found.filter((component) => component !== undefined).filter((component) => component.app === app);
}

/** One that was pushed elsewhere may still run there, and needs its files. */
export function isOnlyOn(platform: Platform | undefined, { folder }: Component): boolean {
  return Object.entries(readRecord(folder).places).every(([id, { pushedAs }]) => !pushedAs || id === platform?.placeId);
}

/** A folder such as `devfiles/db` was made for its devfile, and holds only the `.gitignore` that came with it. */
function removeOwnFolder(component: Component, root: string): void {
  const { folder } = component;
  const gitignore = join(folder, '.gitignore');
  if (folder === root || readdirSync(folder).length > 1) return;
  if (readIfPresent(gitignore)?.toString().trim() === STATE_FOLDER) removeFiles(component, [gitignore]);
  for (let path = folder; path !== root; path = dirname(path)) removeIfEmpty(path);
}

/** A devfile that the user wrote or changed stays. */
export function removeComponentFiles(context: Context, components: Component[], root: string): void {
  const kept = components.flatMap((component) => {
    const { own, withUsersDevfile, changed } = planFileRemoval(component);
    removeFiles(component, own);
    removeOwnFolder(component, root);
    return [...withUsersDevfile, ...changed].map((path) => relative(root, path));
  });
  if (kept.length > 0) warn(context, `Kept ${kept.join(', ')}, which may hold your work or belong with it.`);
}
