import * as fs from 'node:fs';
import { basename, dirname, isAbsolute, join, posix, relative, resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import { valueIn } from '../../remote/notes.js';
import type { Entry, FileIndex } from '../../sync/file-index.js';
import { toPosixPath } from '../../sync/host.js';
import { isContainedPath } from '../../sync/paths.js';
import { readEntry, sameContent } from '../../sync/read.js';
import { checkPlaces, placeStaged, type Staged } from '../../sync/unpack.js';
import { confirm } from '../../base/confirm.js';
import { openComponent } from '../../load/component.js';
import { step, type Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { enclosingFolder } from '../../load/folder.js';
import { currentPlan } from '../../loop/files/inspect.js';
import { adopt, fetchPaths } from '../../loop/pull-files.js';
import { whileLocked } from '../../loop/push-lock.js';
import { mainSource } from '../../loop/files/sources.js';
import { runningContainers } from '../../loop/running-containers.js';
import { statePath } from '../../base/state-paths.js';

export interface PullOptions extends ComponentQuery {
  paths: string[];
  force?: boolean;
}

function projectPath(root: string, given: string): string {
  const path = posix.normalize(toPosixPath(isAbsolute(given) ? relative(root, given) : given)).replace(/\/$/, '');
  if (path === '.') return '';
  if (isContainedPath(path)) return path;
  throw new UserError(`${given} is outside the component's folder.`, { hint: 'Give a path relative to that folder.' });
}

async function entryAt(root: string, path: string): Promise<Entry | undefined> {
  const stats = fs.lstatSync(join(root, path), { throwIfNoEntry: false });
  if (!stats || stats.isDirectory()) return undefined;
  const kind = stats.isSymbolicLink() ? 'link' : 'file';
  return readEntry(root, { path, kind, size: stats.size, mode: stats.mode, modifiedMs: stats.mtimeMs, stamp: '' });
}

/**
 * Files whose content would be lost: they differ from the container's, and are not what was pushed. That includes
 * those that a push leaves out, such as ignored ones.
 */
async function unpushedAmong(root: string, pushed: FileIndex | undefined, staged: Staged[]): Promise<string[]> {
  const unpushed: string[] = [];
  for (const { path, location } of staged.filter(({ kind }) => kind !== 'folder')) {
    const ours = await entryAt(root, path);
    if (!ours || sameContent(ours, pushed?.get(path))) continue;
    const theirs = await entryAt(dirname(location), basename(location));
    if (ours.kind !== theirs?.kind || ours.hash !== theirs.hash) unpushed.push(path);
  }
  return unpushed;
}

/** Copies files from the container's source folder into the project, and returns their paths. */
export async function pull(context: Context, options: PullOptions): Promise<string[]> {
  const target = await openComponent(context, options);
  const { home, syncs, runCommand } = currentPlan(target);
  if (!home || !syncs) throw new UserError('No container mounts the sources, so there is nothing to pull.');
  const source = await mainSource(target, runCommand, {});
  const { root, pathMap } = source.selection;
  // In a subfolder, paths start where the user is. An S2I component may have its sources elsewhere.
  const isInside = enclosingFolder(options) && isContainedPath(toPosixPath(relative(root, process.cwd())));
  const paths = options.paths.map((path) => projectPath(root, isInside ? resolve(path) : path));
  const containers = await runningContainers(context, target);

  return whileLocked(context, target, async () => {
    const [channel, description] = await containers.greet(home, source.remote.describe());
    const folder = fs.mkdtempSync(statePath(target.component.folder, 'pullPrefix'));
    context.defer(() => fs.rmSync(folder, { recursive: true, force: true }));
    const staged = await step(context, 'Fetching files', () => fetchPaths(context, target, channel, paths, folder));

    const index = source.store.load();
    // The index says nothing about a container that another push has filled since, or about another place's.
    const isCurrent = !!index.token && index.token === valueIn(description, 'token');
    checkPlaces(root, staged);
    const edited = await unpushedAmong(root, isCurrent ? index : undefined, staged);
    const question = `Overwrite changes that were not pushed, in ${edited.join(', ')}?`;
    if (edited.length > 0 && !(await confirm(context, question, options.force))) return [];
    placeStaged(root, staged);
    if (!pathMap && isCurrent) await adopt(source, index, channel, staged);
    return staged.filter(({ kind }) => kind !== 'folder').map(({ path }) => path);
  });
}
