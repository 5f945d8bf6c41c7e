import * as fs from 'node:fs';
import { isAbsolute, posix, relative } from 'node:path';
import { text } from 'node:stream/consumers';
import { UserError } from '../../base/errors.js';
import type { Channel } from '../../remote/channel.js';
import { valueIn } from '../../remote/notes.js';
import type { FileIndex } from '../../sync/file-index.js';
import { toPosixPath } from '../../sync/host.js';
import { journalLine } from '../../sync/journal.js';
import { ancestorsOf, isContainedPath, isWithin } from '../../sync/paths.js';
import { readEntry, sameContent } from '../../sync/read.js';
import { scan } from '../../sync/scan.js';
import { placeStaged, stageArchive, type Staged } from '../../sync/unpack.js';
import { confirm } from '../../base/confirm.js';
import type { ConnectedComponent } from '../../load/connect.js';
import { openComponent } from '../../load/component.js';
import { step, type Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { currentPlan } from '../../loop/files/inspect.js';
import { whileLocked } from '../../loop/pusher.js';
import { mainSource, type Source } from '../../loop/files/sources.js';
import { sequenceOf } from '../../loop/files/upload.js';
import { runningContainers } from '../../loop/running-containers.js';
import { statePath } from '../../base/state-paths.js';

export interface PullOptions extends ComponentQuery {
  paths: string[];
  force?: boolean;
}

// The closing `exit` keeps the shell, and so the stream, until tar's last byte has gone.
const PACK = 'cd "$PROJECT_SOURCE" && tar -cf - "$@"; exit $?';

function projectPath(root: string, given: string): string {
  const path = posix.normalize(toPosixPath(isAbsolute(given) ? relative(root, given) : given)).replace(/\/$/, '');
  if (path === '.') return '';
  if (isContainedPath(path)) return path;
  throw new UserError(`${given} is outside the component's folder.`, { hint: 'Give a path relative to that folder.' });
}

async function fetchPaths(
  context: Context,
  { platform }: ConnectedComponent,
  channel: Channel,
  paths: string[],
  folder: string,
): Promise<Staged[]> {
  const argv = ['sh', '-c', PACK, 'odo', ...paths.map((path) => `./${path}`)];
  const stream = await platform.exec(channel.target, argv, { signal: context.signal });
  const complaints = text(stream.stderr);
  const wanted = (path: string): boolean =>
    paths.some((asked) => isWithin(path, asked)) && !path.split('/').some((name) => /^\.(odo|git)$/i.test(name));
  try {
    const [staged, status] = await Promise.all([stageArchive(stream.stdout, folder, wanted), stream.exited]);
    if (status === 0) return staged;
    throw new UserError(`The files cannot be read in container "${channel.target.container}".`, {
      detail: (await complaints).trim(),
      hint: 'Paths are relative to the source folder; `odo exec -- ls` shows what is there. The image needs `tar`.',
    });
  } finally {
    complaints.catch(() => undefined);
    stream.close();
  }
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

/** Records that the container has these paths, so that they are not a change to push. */
async function adopt(
  { selection, store, remote }: Source,
  index: FileIndex,
  channel: Channel,
  staged: Staged[],
): Promise<void> {
  const paths = new Set(staged.flatMap(({ path }) => [...ancestorsOf(path), path]));
  let journal = '';
  for (const candidate of scan(selection, index, { paths }).candidates.filter(({ path }) => paths.has(path))) {
    const entry = await readEntry(selection.root, candidate);
    if (!entry) continue;
    if (!index.get(candidate.path)) journal += journalLine(sequenceOf(index.token), entry.kind, candidate.path);
    index.set(candidate.path, entry);
  }
  if ((await channel.run(remote.appendToJournal(journal))).status === 0) store.save(index);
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
