import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { isFields } from '../../render/strategic-merge.js';

/** What a folder knows of its pushes that the platform cannot: `.odo/odo-applied.json`. */
export interface AppliedRecord {
  /** The name last pushed, by `<platform>/<namespace>/<application>`. */
  names: Record<string, string>;
  /** The name before a rename, for a folder that only an earlier odo has pushed. */
  formerName?: string;
  /** Volumes whose data `odo storage delete` has asked the next push to delete. */
  deletedVolumes: string[];
}

function recordPath(folder: string): string {
  return join(folder, '.odo', 'odo-applied.json');
}

/** A copy of a folder starts with an empty record: renaming the copy must not take over the original's objects. */
export function readRecord(folder: string): AppliedRecord {
  let stored: unknown;
  try {
    stored = JSON.parse(readIfPresent(recordPath(folder))?.toString() ?? 'null');
  } catch {
    // Forgetting is safe: it only keeps objects.
  }
  if (!isFields(stored) || stored.folder !== folder) return { names: {}, formerName: undefined, deletedVolumes: [] };
  const names = Object.entries(isFields(stored.names) ? stored.names : {});
  return {
    names: Object.fromEntries(names.map(([place, name]) => [place, String(name)])),
    formerName: typeof stored.formerName === 'string' ? stored.formerName : undefined,
    deletedVolumes: Array.isArray(stored.deletedVolumes) ? stored.deletedVolumes.map(String) : [],
  };
}

export function updateRecord(folder: string, change: (record: AppliedRecord) => void): void {
  const before = readRecord(folder);
  const after = structuredClone(before);
  change(after);
  if (!isDeepStrictEqual(before, after)) writeAtomically(recordPath(folder), `${JSON.stringify({ folder, ...after })}\n`);
}
