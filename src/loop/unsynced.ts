import type { FileIndex } from '../sync/file-index.js';
import { readEntry, sameContent } from '../sync/read.js';
import { scan } from '../sync/scan.js';
import type { Selection } from '../sync/selection.js';

/** The files at or below these paths that the next sync will add, change or delete. */
export async function unsyncedFiles(
  selection: Selection,
  index: FileIndex,
  paths: Iterable<string>,
): Promise<string[]> {
  const { removals, candidates } = scan(selection, index, { paths });
  const removed = removals.flatMap(({ path, entry }) => [[path, entry] as const, ...index.below(path)]);
  const files = removed.filter(([, { kind }]) => kind !== 'folder').map(([path]) => path);
  for (const candidate of candidates.filter(({ kind }) => kind !== 'folder')) {
    const known = index.get(candidate.path);
    const entry = known && (await readEntry(selection.root, candidate));
    if (!entry || !sameContent(entry, known)) files.push(candidate.path);
  }
  return files;
}
