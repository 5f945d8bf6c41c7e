/** What kustomize or Helm last rendered, so that a push with no change starts neither. */
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { isList, isRecord, tryParseJson } from '../../base/data.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { stringifyJson } from '../../base/json.js';
import { shortHash } from '../../base/names.js';
import { statePath } from '../../base/state-paths.js';
import type { Rendering } from './chart.js';

export type CachedRendering = Rendering & { key: string };

/** A hash of all that a render depends on. */
export function renderKey(settings: unknown, files: readonly string[]): string {
  const hash = createHash('sha256').update(stringifyJson(settings));
  for (const file of files) {
    const bytes = readIfPresent(file) ?? Buffer.alloc(0);
    hash.update(`\0${file}\0${bytes.length}\0`).update(bytes);
  }
  return hash.digest('hex');
}

/** One file for each of the devfile's components in each place. */
export function cachePath(folder: string, source: string, placeId: string): string {
  return join(statePath(folder, 'rendered'), `${shortHash(`${source} ${placeId}`, 16)}.json`);
}

export function readCached(path: string): CachedRendering | undefined {
  const cached = tryParseJson(readIfPresent(path)?.toString() ?? '');
  const isObject = (item: unknown): boolean => isRecord(item) && isRecord(item.metadata);
  const isIntact = isRecord(cached) && isList(cached.objects) && cached.objects.every(isObject);
  return isIntact ? (cached as unknown as CachedRendering) : undefined;
}

/** Only the user may read it, as it has the values of Secrets. */
export function writeCached(path: string, rendering: CachedRendering): void {
  const text = stringifyJson(rendering);
  // `JSON.parse` would round such an integer.
  if (!/[:,[]-?\d{16,}[,\]}]/.test(text)) writeAtomically(path, text, 0o600);
}
