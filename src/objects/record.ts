import { realpathSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isList, isRecord } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import type { ComponentIdentity } from '../render/labels.js';
import { statePath } from '../base/state-paths.js';

/** State of a folder's pushes that cannot be kept on the platform: `.odo/odo-applied.json`. */
export interface AppliedRecord {
  /** The component's name and application at its last push, by `<platform>/<namespace>`. */
  pushedAs: Record<string, ComponentIdentity>;
  /** Volumes whose data `odo storage delete` has asked the next push to delete. */
  deletedVolumes: string[];
}

function recordPath(folder: string): string {
  return statePath(folder, 'applied');
}

function isIdentity(entry: [string, unknown]): entry is [string, ComponentIdentity] {
  const [, value] = entry;
  return isRecord(value) && typeof value.name === 'string' && typeof value.app === 'string';
}

/** A copy of a folder starts with an empty record: renaming the copy must not take over the original's objects. */
export function readRecord(folder: string): AppliedRecord {
  let stored: unknown;
  try {
    stored = JSON.parse(readIfPresent(recordPath(folder))?.toString() ?? 'null');
  } catch {
    // An unreadable record counts as empty. That is safe: at worst, objects are not deleted.
  }
  if (!isRecord(stored) || stored.folder !== realpathSync(folder)) return { pushedAs: {}, deletedVolumes: [] };
  return {
    pushedAs: Object.fromEntries(Object.entries(isRecord(stored.pushedAs) ? stored.pushedAs : {}).filter(isIdentity)),
    deletedVolumes: isList(stored.deletedVolumes) ? stored.deletedVolumes.map(String) : [],
  };
}

export function updateRecord(folder: string, change: (record: AppliedRecord) => void): void {
  const before = readRecord(folder);
  const after = structuredClone(before);
  change(after);
  if (!isDeepStrictEqual(before, after))
    writeAtomically(recordPath(folder), `${JSON.stringify({ folder: realpathSync(folder), ...after })}\n`);
}
