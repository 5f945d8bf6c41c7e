import type { FileIndex } from '../sync/file-index.js';
import { readEntry, sameContent } from '../sync/read.js';
import { scan } from '../sync/scan.js';
import type { Selection } from '../sync/selection.js';

export interface PendingFiles {
  added: string[];
  changed: string[];
  deleted: string[];
}

/** The files that the next sync will add, change or delete: at or below these paths, or else everywhere. */
export async function pendingFilesIn(
  selection: Selection,
  index: FileIndex,
  paths?: Iterable<string>,
): Promise<PendingFiles> {
  const { removals, candidates } = scan(selection, index, { paths });
  const removed = removals.flatMap(({ path, entry }) => [[path, entry] as const, ...index.below(path)]);
  const deleted = removed.filter(([, { kind }]) => kind !== 'folder').map(([path]) => path);
  const pending: PendingFiles = { added: [], changed: [], deleted };
  for (const candidate of candidates.filter(({ kind }) => kind !== 'folder')) {
    const known = index.get(candidate.path);
    if (known?.kind !== candidate.kind) {
      pending.added.push(candidate.path);
      continue;
    }
    const entry = await readEntry(selection.root, candidate);
    if (!entry || !sameContent(entry, known)) pending.changed.push(candidate.path);
  }
  return pending;
}

/** The same as one list. */
export async function unsyncedFiles(
  selection: Selection,
  index: FileIndex,
  paths: Iterable<string>,
): Promise<string[]> {
  const { deleted, added, changed } = await pendingFilesIn(selection, index, paths);
  return [...deleted, ...added, ...changed];
}
