import { cached, type CachePolicy } from './http-cache.js';
import type { FetchOptions } from './http.js';

/** With an old copy at hand, a silent server is not worth a long wait. */
const REFRESH_TIMEOUT_MS = 3000;

/** GET, through the environment's proxy, following redirects. Any answer but 2xx is a `UserError`. */
export async function fetchBytes(url: string, options: FetchOptions = {}): Promise<Buffer> {
  const { download } = await import('./http-download.js');
  return download(url, options);
}

/** As `fetchBytes`, kept on disk: used again while younger than `maxAgeMs`, and at any age when offline. */
export function fetchCached(url: string, options: FetchOptions & CachePolicy): Promise<Buffer> {
  const key = JSON.stringify([url, options.token, options.headers, options.caFile, options.skipTlsVerify]);
  return cached(key, options, (hasCopy) =>
    fetchBytes(url, hasCopy ? { ...options, timeoutMs: REFRESH_TIMEOUT_MS } : options),
  );
}
