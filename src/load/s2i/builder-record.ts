import { statSync } from 'node:fs';
import { writeAtomically } from '../../base/files.js';
import { readTextIfPresent } from '../../base/text.js';
import type { S2iBuilder } from '../../component/s2i/builder.js';
import { statePath } from '../../base/state-paths.js';

function recordPath(folder: string): string {
  return statePath(folder, 's2iBuilder');
}

/** What was last learnt of the builder, so that a push need not ask again. A damaged record is no record. */
export function recallBuilder(folder: string, type: string): { builder: S2iBuilder; ageMs: number } | undefined {
  const text = readTextIfPresent(recordPath(folder))?.text ?? '';
  try {
    const record = JSON.parse(text) as { type: string; builder: S2iBuilder };
    if (record.type !== type || !record.builder.image) return undefined;
    return { builder: record.builder, ageMs: Date.now() - statSync(recordPath(folder)).mtimeMs };
  } catch {
    return undefined;
  }
}

export function rememberBuilder(folder: string, type: string, builder: S2iBuilder): void {
  writeAtomically(recordPath(folder), `${JSON.stringify({ type, builder }, null, 2)}\n`);
}
