import type { EntryKind } from './file-index.js';
import { isContainedPath } from './paths.js';

/** The container's own record of what syncs put there, as lines of `[sequence, kind or "gone", path]`. */

export interface Journal {
  paths: Map<string, EntryKind>;
  sequence: number;
}

export function journalLine(sequence: number, what: EntryKind | 'gone', path: string): string {
  return `${JSON.stringify([sequence, what, path])}\n`;
}

function parseLine(line: string): [number, string, string][] {
  try {
    const [sequence, what, path] = JSON.parse(line) as unknown[];
    const isValid = typeof sequence === 'number' && typeof what === 'string' && typeof path === 'string';
    return isValid && isContainedPath(path) ? [[sequence, what, path]] : [];
  } catch {
    // A line that an interrupted sync left incomplete, or other output.
    return [];
  }
}

export function parseJournal(lines: string[]): Journal {
  const records = lines.flatMap(parseLine).sort(([a], [b]) => a - b);
  const paths = new Map<string, EntryKind>();
  for (const [, what, path] of records) {
    if (what === 'file' || what === 'folder' || what === 'link') paths.set(path, what);
    else paths.delete(path);
  }
  return { paths, sequence: records.at(-1)?.[0] ?? 0 };
}
