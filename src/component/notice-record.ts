import { isDeepStrictEqual } from 'node:util';
import { isList, isRecord, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { shortHash } from '../base/names.js';
import { statePath } from '../base/state-paths.js';
import type { Project } from '../devfile/model.js';

/** What a push needs to tell that an edit has no effect, and to say so once: `.odo/env/notices.json`. */
export interface NoticeRecord {
  /** `metadata.name` at the last push. */
  devfileName?: string;
  /** By project, a hash of the source that it was fetched from. */
  fetched: Record<string, unknown>;
  /** Hashes of the notices that have been given, each after its platform's name and a slash. */
  given: string[];
}

function readNoticeRecord(folder: string): NoticeRecord {
  const stored = tryParseJson(readIfPresent(statePath(folder, 'notices'))?.toString() ?? '{}');
  const { devfileName, fetched, given } = isRecord(stored) ? stored : {};
  return {
    devfileName: typeof devfileName === 'string' ? devfileName : undefined,
    fetched: isRecord(fetched) ? fetched : {},
    given: isList(given) ? given.map(String) : [],
  };
}

export function updateNoticeRecord(folder: string, change: (record: NoticeRecord) => NoticeRecord): void {
  const before = readNoticeRecord(folder);
  const after = change(before);
  if (!isDeepStrictEqual(before, after)) writeAtomically(statePath(folder, 'notices'), `${JSON.stringify(after)}\n`);
}

export function sourceHashOf({ git, zip, sparseCheckoutDirs }: Project): string {
  return shortHash(JSON.stringify([git, zip, sparseCheckoutDirs]));
}

export function recordFetch(folder: string, project: Project): void {
  updateNoticeRecord(folder, (record) => ({
    ...record,
    fetched: { ...record.fetched, [project.name]: sourceHashOf(project) },
  }));
}
