export interface FetchOptions {
  /** Sent as a bearer token, and never to another origin. */
  token?: string;
  headers?: Record<string, string>;
  caFile?: string;
  skipTlsVerify?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
}

/** GET, through the environment's proxy, following redirects. Any answer but 2xx is a `UserError`. */
export function fetchBytes(url: string, options?: FetchOptions): Promise<Buffer> {
  throw new Error('not implemented');
}

/** As `fetchBytes`, kept on disk: used again while younger than `maxAgeMs`, and at any age when offline. */
export function fetchCached(url: string, options: FetchOptions & { maxAgeMs: number }): Promise<Buffer> {
  throw new Error('not implemented');
}
