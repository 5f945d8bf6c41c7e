import { statSync } from 'node:fs';
import { childOf } from '../../base/data.js';
import { writeAtomically } from '../../base/files.js';
import { readTextIfPresent } from '../../base/text.js';
import { describeBuilder, type S2iBuilder } from '../../component/s2i/builder.js';
import { statePath } from '../../base/state-paths.js';

function recordPath(folder: string): string {
  return statePath(folder, 's2iBuilder');
}

function isWhole(builder: S2iBuilder): boolean {
  const kindOf = (value: unknown): string => (Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value);
  return Object.entries(describeBuilder('', [])).every(
    ([key, usual]) => usual === undefined || kindOf(childOf(builder, key)) === kindOf(usual),
  );
}

/** What was last learnt of the builder, so that a push need not ask again. A damaged record is no record. */
export function recallBuilder(folder: string, type: string): { builder: S2iBuilder; ageMs: number } | undefined {
  const text = readTextIfPresent(recordPath(folder))?.text ?? '';
  try {
    const record = JSON.parse(text) as { type: string; builder: S2iBuilder };
    if (record.type !== type || !record.builder.image || !isWhole(record.builder)) return undefined;
    return { builder: record.builder, ageMs: Date.now() - statSync(recordPath(folder)).mtimeMs };
  } catch {
    return undefined;
  }
}

export function rememberBuilder(folder: string, type: string, builder: S2iBuilder): void {
  writeAtomically(recordPath(folder), `${JSON.stringify({ type, builder }, null, 2)}\n`);
}
