import { cached, type CachePolicy } from './http-cache.js';
import type { FetchOptions } from './http.js';

/** When a cached copy is available as a fallback, the server gets a shorter timeout. */
const REFRESH_TIMEOUT_MS = 3000;

/**
 * Sends a GET through the environment's proxy and follows redirects. Any status other than 2xx throws a `UserError`.
 */
export async function fetchBytes(url: string, options: FetchOptions = {}): Promise<Buffer> {
  const { download } = await import('./http-download.js');
  return download(url, options);
}

/** Like `fetchBytes`, with a disk cache. The copy is used for `maxAgeMs`, and at any age when offline. */
export function fetchCached(url: string, options: FetchOptions & CachePolicy): Promise<Buffer> {
  const key = JSON.stringify([url, options.token, options.headers, options.caFile, options.skipTlsVerify]);
  return cached(key, options, (hasCopy) =>
    fetchBytes(url, hasCopy ? { ...options, timeoutMs: REFRESH_TIMEOUT_MS } : options),
  );
}
