import * as fs from 'node:fs';
import { isAbsolute, posix, relative } from 'node:path';
import { UserError } from '../../base/errors.js';
import { valueIn } from '../../remote/notes.js';
import type { FileIndex } from '../../sync/file-index.js';
import { toPosixPath } from '../../sync/host.js';
import { isContainedPath } from '../../sync/paths.js';
import { readEntry, sameContent } from '../../sync/read.js';
import { scan } from '../../sync/scan.js';
import { placeStaged, type Staged } from '../../sync/unpack.js';
import { confirm } from '../../base/confirm.js';
import { openComponent } from '../../load/component.js';
import { step, type Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { currentPlan } from '../../loop/files/inspect.js';
import { adopt, fetchPaths } from '../../loop/pull-files.js';
import { whileLocked } from '../../loop/push-lock.js';
import { mainSource, type Source } from '../../loop/files/sources.js';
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

/** Files that would be overwritten although they hold changes that were never pushed. */
async function unpushedAmong({ selection }: Source, index: FileIndex, staged: Staged[]): Promise<string[]> {
  const files = new Set(staged.filter(({ kind }) => kind !== 'folder').map(({ path }) => path));
  const edited: string[] = [];
  for (const candidate of scan(selection, index, { paths: files }).candidates.filter(({ path }) => files.has(path))) {
    const entry = await readEntry(selection.root, candidate);
    if (entry && !sameContent(entry, index.get(candidate.path))) edited.push(candidate.path);
  }
  return edited;
}

/** Copies files from the container's source folder into the project, and returns their paths. */
export async function pull(context: Context, options: PullOptions): Promise<string[]> {
  const target = await openComponent(context, options);
  const { home, syncs, runCommand } = currentPlan(target);
  if (!home || !syncs) throw new UserError('No container mounts the sources, so there is nothing to pull.');
  const source = await mainSource(target, runCommand, {});
  const { root, pathMap } = source.selection;
  const paths = options.paths.map((path) => projectPath(root, path));
  const containers = await runningContainers(context, target);

  return whileLocked(context, target, async () => {
    const [channel, description] = await containers.greet(home, source.remote.describe());
    const folder = fs.mkdtempSync(statePath(target.component.folder, 'pullPrefix'));
    context.defer(() => fs.rmSync(folder, { recursive: true, force: true }));
    const staged = await step(context, 'Fetching files', () => fetchPaths(context, target, channel, paths, folder));

    const index = source.store.load();
    const edited = await unpushedAmong(source, index, staged);
    const question = `Overwrite changes that were not pushed, in ${edited.join(', ')}?`;
    if (edited.length > 0 && !(await confirm(context, question, options.force))) return [];
    placeStaged(root, staged);
    if (!pathMap && index.token && index.token === valueIn(description, 'token'))
      await adopt(source, index, channel, staged);
    return staged.filter(({ kind }) => kind !== 'folder').map(({ path }) => path);
  });
}
