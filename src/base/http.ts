import { UserError } from './errors.js';

export interface FetchOptions {
  /** Sent as a bearer token, and never to another origin. */
  token?: string;
  headers?: Record<string, string>;
  caFile?: string;
  skipTlsVerify?: boolean;
  /** How long to wait without receiving any data. */
  timeoutMs?: number;
  maxBytes?: number;
  signal?: AbortSignal;
}

/** The server rejected the request. No response, or a 5xx status, is a `ConnectionError` instead. */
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

export function isHttpUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** Removes the user, password and query from each URL in the text, since they may contain secrets. */
export function withoutSecrets(text: string): string {
  return text.replace(/(\w+:\/\/)(?:[^\s/]*@)?([^\s?'"]*)(?:\?[^\s'"]*)?/g, '$1$2');
}

/** Whether the URL names this machine. Names under `.localhost` do too (RFC 6761). */
export function isLoopback({ hostname }: URL): boolean {
  return /^((.+\.)?localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(hostname);
}
