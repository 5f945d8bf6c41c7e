/** Copies the files that `dev.odo.sync-back` names from the container into the project. */
import * as fs from 'node:fs';
import { hash } from 'node:crypto';
import { join } from 'node:path';
import { warn, type Context } from '../base/context.js';
import { isRecord } from '../base/data.js';
import { messageOf, UserError } from '../base/errors.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { poll } from '../base/poll.js';
import { statePath } from '../base/state-paths.js';
import { syncBackLists } from '../devfile/file-patterns.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Channel } from '../remote/channel.js';
import { LIST_TOP_FOLDERS, listChecksums, parseChecksums } from '../remote/find-files.js';
import { valueIn, valuesIn } from '../remote/notes.js';
import type { FileIndex } from '../sync/file-index.js';
import { fileMatcher } from '../sync/file-patterns.js';
import { briefList } from '../sync/names.js';
import { ancestorsOf, isContainedPath } from '../sync/paths.js';
import { placeStaged, type Staged } from '../sync/unpack.js';
import type { Containers } from './containers.js';
import { currentPlan } from './files/inspect.js';
import { mainSource, type Source } from './files/sources.js';
import { readLastPush } from './last-push.js';
import { adopt, fetchPaths } from './pull-files.js';
import { whileLocked } from './push-lock.js';

/** For each file, the container's checksum and our own hash of the content that both sides last had. */
type Seen = Record<string, { sum: string; hash: string } | undefined>;

type Listed = { path: string; sum: string };

/** A running watch writes its index shortly after a save. */
const INDEX_WAIT_MS = 5000;
const PATHS_PER_FETCH = 500;

function hashOf(path: string): string | undefined {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  return stats && (stats.isFile() ? hash('sha1', fs.readFileSync(path), 'base64') : 'not a file');
}

function readSeen(path: string): Seen {
  try {
    const seen: unknown = JSON.parse(readIfPresent(path)?.toString() ?? '{}');
    return Object.assign(Object.create(null) as Seen, isRecord(seen) ? seen : {});
  } catch {
    // Without the record, the files are fetched and compared again.
    return {};
  }
}

async function matchingFiles(
  context: Context,
  lists: string[][],
  { selection }: Source,
  channel: Channel,
): Promise<Listed[]> {
  // `package-lock.json` must not match inside node_modules, so an ignored folder counts only if a pattern names it.
  const patterns = lists.flat().map((pattern) => `${pattern.replace(/^\/|\/\**$/g, '')}/`);
  const isSkipped = (folder: string): boolean =>
    !selection.includes(folder, true) &&
    !patterns.some((pattern) => pattern.startsWith(`${folder}/`) || `${folder}/`.startsWith(pattern));
  const folders = valuesIn((await channel.run(LIST_TOP_FOLDERS, context)).stdout, 'folder');
  const { status, stdout, stderr } = await channel.run(listChecksums(lists.flat(), folders.filter(isSkipped)), context);
  if (status !== 0 && stdout.length === 0 && /not found|no such file/i.test(stderr.join())) {
    throw new UserError('The image needs `find`, and `cksum` or `sha1sum`.');
  }
  const matchers = lists.map(fileMatcher);
  return parseChecksums(stdout).filter(
    ({ path }) =>
      isContainedPath(path) && matchers.some((matches) => matches(path)) && !ancestorsOf(path).some(isSkipped),
  );
}

/** The listed files that have changed on either side since they were last seen to be equal. */
async function changedFiles(
  context: Context,
  { component }: ConnectedComponent,
  source: Source,
  channel: Channel,
): Promise<Listed[]> {
  const { root, pathMap } = source.selection;
  if (pathMap) throw new UserError('dev.odo.sync-back cannot be combined with dev.odo.push.path.');
  const seen = readSeen(statePath(component.folder, 'syncBack'));
  const files = await matchingFiles(context, syncBackLists(component.devfile), source, channel);
  return files.filter(({ path, sum }) => seen[path]?.sum !== sum || seen[path].hash !== hashOf(join(root, path)));
}

async function copyBack(
  context: Context,
  target: ConnectedComponent,
  { source, index }: { source: Source; index: FileIndex },
  channel: Channel,
  files: Listed[],
): Promise<void> {
  const { folder } = target.component;
  const { root } = source.selection;
  const seenPath = statePath(folder, 'syncBack');
  const seen = readSeen(seenPath);
  const syncedHash = (path: string): string | undefined => index.get(path)?.hash ?? seen[path]?.hash;
  const isMissing = (path: string): boolean => !index.get(path) && !fs.existsSync(join(root, path));

  const staging = fs.mkdtempSync(statePath(folder, 'pullPrefix'));
  try {
    const sums = new Map(files.map(({ path, sum }) => [path, sum]));
    const staged: Staged[] = [];
    for (let start = 0; start < files.length; start += PATHS_PER_FETCH) {
      const paths = files.slice(start, start + PATHS_PER_FETCH).map(({ path }) => path);
      staged.push(...(await fetchPaths(context, target, channel, paths, fs.mkdtempSync(join(staging, 'part-')))));
    }
    // Nothing is awaited between comparing and writing, which leaves a save almost no time to be overwritten.
    const taken: Staged[] = [];
    const edited: string[] = [];
    for (const item of staged.filter(({ kind, path }) => kind === 'file' && sums.has(path))) {
      const { path } = item;
      const [theirs = '', ours, synced] = [hashOf(item.location), hashOf(join(root, path)), syncedHash(path)];
      const isEdited = ours !== synced && !isMissing(path);
      if (theirs !== ours && isEdited) {
        if (theirs !== synced) edited.push(path);
        continue;
      }
      if (theirs !== ours) taken.push(item);
      seen[path] = { sum: sums.get(path) ?? '', hash: theirs };
    }
    placeStaged(root, taken);
    writeAtomically(seenPath, JSON.stringify(seen));
    if (edited.length > 0)
      warn(context, `Not copied back, because you have edited it here: ${briefList(edited.sort())}`);
    if (taken.length === 0) return;
    await adopt(source, index, channel, taken);
    context.emit({ type: 'success', text: `Copied back ${briefList(taken.map(({ path }) => path).sort())}` });
  } finally {
    fs.rmSync(staging, { recursive: true, force: true });
  }
}

/** The command has done its work, so a failure to copy its files is only a warning. */
async function orWarn(context: Context, work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    context.signal.throwIfAborted();
    warn(context, `The dev.odo.sync-back files were not copied. ${messageOf(error)}`, {
      hint: '`odo pull PATH` copies a file on request.',
    });
  });
}

/** The caller holds the push lock and the current index. */
export function syncBackWhileLocked(
  context: Context,
  target: ConnectedComponent,
  { source, index }: { source: Source; index: FileIndex },
  channel: Channel,
): Promise<void> {
  return orWarn(context, async () => {
    const files = await changedFiles(context, target, source, channel);
    if (files.length > 0) await copyBack(context, target, { source, index }, channel, files);
  });
}

/** For `odo run`, `odo test` and `odo exec`. */
export function syncBack(context: Context, target: ConnectedComponent, containers: Containers): Promise<void> {
  return orWarn(context, async () => {
    const { home, syncs, runCommand } = currentPlan(target);
    if (!home || !syncs) return;
    const source = await mainSource(target, runCommand, readLastPush(target));
    // Most commands change no listed file, and need not wait for a build that holds the lock.
    if ((await changedFiles(context, target, source, await containers.channel(home))).length === 0) return;
    await whileLocked(context, target, async () => {
      const [channel, description] = await containers.greet(home, source.remote.describe());
      const isCurrent = ({ token }: FileIndex): boolean => token === valueIn(description, 'token');
      const index = await poll(context, INDEX_WAIT_MS, () => source.store.load(), isCurrent);
      if (!isCurrent(index)) throw new UserError('The container was not last synced from this folder.');
      await syncBackWhileLocked(context, target, { source, index }, channel);
    });
  });
}
