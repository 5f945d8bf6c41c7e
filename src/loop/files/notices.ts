import { posix } from 'node:path';
import { warn, type Context } from '../../base/context.js';
import type { Channel } from '../../remote/channel.js';
import type { FileIndex } from '../../sync/file-index.js';
import { briefList } from '../../sync/names.js';
import type { Removal } from '../../sync/scan.js';
import type { Source } from './sources.js';

export interface SentLink {
  path: string;
  target: string;
}

/** A rule that is new, or that an older odo did not read, takes away files that the application may be using. */
export function warnOfNowIgnored(context: Context, removals: Removal[]): void {
  const paths = removals.filter(({ nowIgnored }) => nowIgnored).map(({ path }) => path);
  if (paths.length === 0) return;
  warn(
    context,
    `These were synced before and are ignored now, so they are removed from the container: ${briefList(paths)}`,
    {
      hint: 'If the build made its own files there, run `odo push --force-build`. To sync what git ignores, write an .odoignore.',
    },
  );
}

/** Asks the container about links that were just sent, unless they plainly lead to something that is synced. */
export async function checkSyncedLinks(
  { selection, remote }: Source,
  index: FileIndex,
  channel: Channel,
  links: SentLink[],
  signal: AbortSignal,
): Promise<void> {
  const doubtful = links.filter(({ path, target }) => {
    if (selection.pathMap || posix.isAbsolute(target)) return true;
    const kind = index.get(posix.join(posix.dirname(path), target))?.kind;
    return kind !== 'file' && kind !== 'folder';
  });
  if (doubtful.length === 0) return;
  const script = remote.printDangling(doubtful.map(({ path }) => selection.remoteOf(path, false)));
  const dangling = (await channel.run(script, { signal })).stdout.flatMap((line) => doubtful[Number(line)] ?? []);
  if (dangling.length === 0) return;
  const names = briefList(dangling.map(({ path, target }) => `${path} -> ${target}`));
  selection.warnOnce(
    `${dangling.length > 1 ? 'The targets of these links are' : 'The target of this link is'} not in the container: ${names}`,
    'Links are synced as links. A dev.odo.push.path attribute syncs an ignored path or another folder of the repository.',
  );
}
