import { statSync } from 'node:fs';
import { ConnectionError } from './errors.js';
import { readIfPresent, writeAtomically } from './files.js';
import { odoHomePath } from './home.js';
import { shortHash } from './names.js';
import { trace } from './trace.js';

export interface CachePolicy {
  maxAgeMs: number;
  /** Called with the connection error when an expired copy is used instead. */
  onStale?: (reason: ConnectionError) => void;
}

/** Caches the result of `load` on disk. The copy is used until it expires, and after that if `load` cannot connect. */
export async function cached(
  key: string,
  policy: CachePolicy,
  load: (hasCopy: boolean) => Promise<Buffer>,
): Promise<Buffer> {
  const path = odoHomePath('cache', 'http', shortHash(key, 40));
  const copy = readIfPresent(path);
  if (copy && Math.abs(Date.now() - statSync(path).mtimeMs) < policy.maxAgeMs) return copy;
  let bytes: Buffer;
  try {
    bytes = await load(!!copy);
  } catch (error) {
    if (!copy || !(error instanceof ConnectionError)) throw error;
    policy.onStale?.(error);
    return copy;
  }
  try {
    writeAtomically(path, bytes, 0o600);
  } catch {
    trace(`cannot write the cache file ${path}`);
  }
  return bytes;
}
