import { UserError } from './errors.js';
import { cached, type CachePolicy } from './http-cache.js';

export interface FetchOptions {
  /** Sent as a bearer token, and never to another origin. */
  token?: string;
  headers?: Record<string, string>;
  caFile?: string;
  skipTlsVerify?: boolean;
  /** How long the server may stay silent. */
  timeoutMs?: number;
  maxBytes?: number;
  signal?: AbortSignal;
}

/** The server answered, and refused. No answer, or a 5xx one, is a `ConnectionError` instead. */
export class HttpError extends UserError {
  constructor(
    message: string,
    readonly status: number,
    /** The `WWW-Authenticate` header. */
    readonly challenge?: string,
  ) {
    super(message, {
      hint: status === 401 || status === 403 ? 'Check the token, or give one.' : 'Check the address.',
    });
  }
}

/** With an old copy at hand, a silent server is not worth a long wait. */
const REFRESH_TIMEOUT_MS = 3000;

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** A URL, or text that holds some, for messages: without user, password and query, where secrets travel. */
export function withoutSecrets(text: string): string {
  return text.replace(/(\w+:\/\/)(?:[^\s/]*@)?([^\s?'"]*)(?:\?[^\s'"]*)?/g, '$1$2');
}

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
