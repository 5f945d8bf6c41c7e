import { text } from 'node:stream/consumers';
import type { Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Channel } from '../remote/channel.js';
import type { FileIndex } from '../sync/file-index.js';
import { journalLine } from '../sync/journal.js';
import { ancestorsOf, isWithin } from '../sync/paths.js';
import { readEntry } from '../sync/read.js';
import { scan } from '../sync/scan.js';
import { stageArchive, type Staged } from '../sync/unpack.js';
import type { Source } from './files/sources.js';
import { sequenceOf } from './files/destination.js';

// The closing `exit` keeps the shell, and so the stream, until tar's last byte has gone. Without the variable,
// the tar of macOS adds a `._NAME` member for each file that has extended attributes.
const PACK = 'cd "$PROJECT_SOURCE" && COPYFILE_DISABLE=1 tar -cf - "$@"; exit $?';

/** A cluster's disk has `lost+found` at its top. */
const NEVER_FETCHED = /^(\.odo|\.git|lost\+found)$/i;

/** Fetches paths of the container's source folder into a staging folder. */
export async function fetchPaths(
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
    paths.some((asked) => isWithin(path, asked)) && !path.split('/').some((name) => NEVER_FETCHED.test(name));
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

/** Records that the container has these paths, so that they are not a change to push. */
export async function adopt(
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
