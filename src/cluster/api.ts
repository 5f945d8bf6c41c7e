import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest, type RequestOptions } from 'node:https';
import { pipeline, Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError, hasCode } from '../base/errors.js';
import { unicodeEscape } from '../base/escape.js';
import { stringifyJson } from '../base/json.js';
import { trace } from '../base/trace.js';
import { impersonationHeaders, type Credentials } from './credentials.js';
import { obtainCredentials } from './obtain-credentials.js';
import { credentialsWithheld, hasStatus, networkFailure, refusal } from './errors.js';
import type { ClusterEntry, UserEntry } from './kubeconfig-entries.js';
import { superviseRequest, Transport, type Deadlines } from './transport.js';

export type Query = Record<string, string | number | boolean | string[] | undefined>;

export interface ApiRequest {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  query?: Query;
  /**
   * Strings, buffers and streams are sent unchanged, anything else as JSON. A function creates a new stream per
   * attempt.
   */
  body?: object | string | (() => Readable);
  /** `application/json` unless given. */
  contentType?: string;
  headers?: Record<string, string>;
  /** How long to wait for the response headers. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface ApiOptions {
  connectTimeoutMs?: number;
  /** How often a stream is pinged. Every idle timeout is a multiple of this interval. */
  heartbeatMs?: number;
  /** Reads the user from the kubeconfig again, in case of a new login since odo started. */
  reloadUser?: () => UserEntry | undefined;
  /** Called with each warning that the server returns when it stores an object, such as an unknown field, and before a long pause. */
  onWarning?: (text: string) => void;
}

const MIN_CONNECT_MS = 5_000;
const READ_ANSWER_MS = 20_000;
// Admission webhooks may take 30 s.
const WRITE_ANSWER_MS = 40_000;
// kubectl also retries ten times. A busy API server asks for pauses of up to 32 s.
const MAX_TRIES = 11;
const LONGEST_PAUSE_S = 60;
const NOTICEABLE_PAUSE_S = 5;

/** Requests to one API server, as one user. */
export class Api {
  readonly server: string;
  readonly transport: Transport;
  readonly heartbeatMs: number;
  private credentials?: Promise<Credentials>;
  private readonly pendingReads = new Set<(reason: Error) => void>();

  constructor(
    private readonly cluster: ClusterEntry,
    private user: UserEntry,
    private readonly options: ApiOptions = {},
  ) {
    this.transport = new Transport(cluster);
    this.server = this.transport.url.origin + this.transport.url.pathname.replace(/\/+$/, '');
    this.heartbeatMs = options.heartbeatMs ?? 5_000;
  }

  /**
   * Returns the parsed response. A rejected request throws an `ApiError`, and a transient failure a `ConnectionError`.
   */
  async json<T>(path: string, request: ApiRequest = {}): Promise<T> {
    const text = await this.text(path, request);
    try {
      return JSON.parse(text) as T;
    } catch {
      throw new ConnectionError(`${this.server} answered with something other than JSON.`, {
        hint: 'Check that this is the address of the API server, and that no proxy is redirecting it to a login page.',
      });
    }
  }

  async text(path: string, request: ApiRequest = {}): Promise<string> {
    const exchange = async (): Promise<string> => this.read(await this.stream(path, request), request.signal);
    if (request.method && request.method !== 'GET') return exchange();
    await this.currentCredentials();
    return this.transport.readLimiter.run(exchange);
  }

  /** Returns the body of a successful response as a stream. The caller must read it to the end or destroy it. */
  stream(path: string, request: ApiRequest = {}): Promise<IncomingMessage> {
    return this.authenticated(async (options) => {
      const response = await this.sendWithRetries(path, request, options);
      const { statusCode = 0 } = response;
      if (statusCode >= 300) throw refusal(this.transport.place, statusCode, await this.read(response));
      if (request.method && request.method !== 'GET' && !request.query?.dryRun) this.reportWarnings(response);
      return response;
    });
  }

  /** Returns the response, whatever its status. */
  async raw(path: string, request: ApiRequest = {}): Promise<{ response: IncomingMessage; body: string }> {
    const response = await this.authenticated((options) => this.sendWithRetries(path, request, options));
    return { response, body: await this.read(response, request.signal) };
  }

  /** Runs `attempt` with the user's credentials, and once more with fresh ones if the server refuses those. */
  async authenticated<T>(attempt: (options: RequestOptions) => Promise<T>): Promise<T> {
    let used = this.currentCredentials();
    if (((await used).expiresAt ?? Infinity) <= Date.now()) used = this.renew(used);
    try {
      return await attempt(await this.optionsFor(await used));
    } catch (error) {
      if (!hasStatus(error, 401)) throw error;
      if (!this.transport.isPrivate) throw credentialsWithheld(this.transport.place);
      return attempt(await this.optionsFor(await this.renew(used)));
    }
  }

  urlOf(path: string, query: Query = {}): URL {
    const url = new URL(this.server + path);
    for (const [name, value] of Object.entries(query)) {
      for (const item of value === undefined ? [] : [value].flat()) url.searchParams.append(name, String(item));
    }
    return url;
  }

  deadlines(answerMs = READ_ANSWER_MS): Deadlines {
    return { connectMs: Math.max(MIN_CONNECT_MS, this.options.connectTimeoutMs ?? 0), answerMs };
  }

  /** Reads the whole body, and fails if the server stops sending. */
  read(response: IncomingMessage, signal?: AbortSignal): Promise<string> {
    return new Promise((resolve, reject) => {
      let text = '';
      response.setTimeout(READ_ANSWER_MS, () => response.destroy(new Error('the server stopped sending its response')));
      response.setEncoding('utf8').on('data', (part: string) => (text += part));
      response.on('end', () => resolve(text));
      response.on('error', (error) => reject(this.failure(error, signal)));
    });
  }

  failure(error: unknown, signal?: AbortSignal): Error {
    return signal?.aborted ? (signal.reason as Error) : networkFailure(this.transport.place, error);
  }

  /** Cancels pending GET requests. Later requests still work, so that a cancelled command can clean up. */
  cancelReads(reason: Error): void {
    for (const cancel of this.pendingReads) cancel(reason);
  }

  close(): void {
    this.transport.close();
  }

  /** Waits as long as a busy server asks. Returns false if it does not ask, or if it has asked too often. */
  async pauseIfAsked(response: IncomingMessage, tries: number, request: ApiRequest): Promise<boolean> {
    const { statusCode = 0, headers } = response;
    const seconds = Number(/^\d+$/.exec(headers['retry-after'] ?? '')?.[0]);
    if ((statusCode !== 429 && statusCode < 500) || !(seconds <= LONGEST_PAUSE_S) || tries >= MAX_TRIES) return false;
    response.destroy();
    if (seconds >= NOTICEABLE_PAUSE_S) this.options.onWarning?.(`it is busy, and asks odo to wait ${seconds} s.`);
    const cancelled = new AbortController();
    const cancel = (reason: Error): void => cancelled.abort(reason);
    if ((request.method ?? 'GET') === 'GET') this.pendingReads.add(cancel);
    const signal = AbortSignal.any([
      cancelled.signal,
      this.transport.closed,
      ...(request.signal ? [request.signal] : []),
    ]);
    await delay(seconds * 1000, undefined, { signal }).catch(() => undefined);
    this.pendingReads.delete(cancel);
    signal.throwIfAborted();
    return true;
  }

  private currentCredentials(): Promise<Credentials> {
    // Credentials that cannot be sent are not obtained either, so no plug-in runs for nothing.
    if (!this.transport.isPrivate) return Promise.resolve({});
    const requester = {
      signal: this.transport.closed,
      connectAnonymously: (server: ClusterEntry): Api => new Api(server, { name: '' }),
    };
    this.credentials ??= obtainCredentials(this.user, this.cluster, requester).catch((error: unknown) => {
      this.credentials = undefined;
      throw error;
    });
    return this.credentials;
  }

  /** Requests that fail with the same credentials share one renewal. */
  private renew(stale: Promise<Credentials>): Promise<Credentials> {
    if (this.credentials === stale) {
      this.user = this.options.reloadUser?.() ?? this.user;
      this.credentials = undefined;
    }
    return this.currentCredentials();
  }

  private async optionsFor(credentials: Credentials): Promise<RequestOptions> {
    const headers = {
      'User-Agent': 'odo',
      ...(credentials.authorization && { Authorization: credentials.authorization }),
      ...impersonationHeaders(this.user),
    };
    return { ...(await this.transport.optionsFor(credentials)), headers };
  }

  /** Retries if the server sends `Retry-After`, or if it had already closed the reused keep-alive connection. */
  private async sendWithRetries(path: string, request: ApiRequest, options: RequestOptions): Promise<IncomingMessage> {
    const url = this.urlOf(path, request.query);
    const repeatable = !(request.body instanceof Readable);
    for (let tries = 1; ; tries++) {
      const mayRepeat = repeatable && tries < MAX_TRIES;
      const response = await this.send(url, request, options, mayRepeat && request.method !== 'POST');
      if (response && !(repeatable && (await this.pauseIfAsked(response, tries, request)))) return response;
    }
  }

  /** Returns undefined if the connection was stale and `mayRepeat` is set. */
  private send(
    url: URL,
    { method = 'GET', body, contentType = 'application/json', headers, timeoutMs, signal }: ApiRequest,
    options: RequestOptions,
    mayRepeat: boolean,
  ): Promise<IncomingMessage | undefined> {
    signal?.throwIfAborted();
    this.transport.closed.throwIfAborted();
    const started = performance.now();
    const payload = encodeBody(body);
    const allHeaders = {
      Accept: 'application/json, */*',
      ...(options.headers as Record<string, string>),
      ...(payload !== undefined && { 'Content-Type': contentType }),
      ...(Buffer.isBuffer(payload) && { 'Content-Length': payload.length }),
      ...headers,
    };
    const request = (url.protocol === 'https:' ? secureRequest : plainRequest)(url, {
      ...options,
      method,
      headers: allHeaders,
    });

    return new Promise((resolve, reject) => {
      const cancel = (reason: Error): void => {
        this.pendingReads.delete(cancel);
        reject(reason);
        request.destroy();
      };
      const fail = (error: unknown): void => {
        if (!request.destroyed) this.transport.dropIdleConnections();
        cancel(this.failure(error, signal));
      };
      const abort = (): void => cancel(signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      if (method === 'GET') this.pendingReads.add(cancel);
      const uploading = payload instanceof Readable;
      const answerMs = timeoutMs ?? (uploading ? 3_600_000 : method === 'GET' ? READ_ANSWER_MS : WRITE_ANSWER_MS);
      superviseRequest(request, this.deadlines(answerMs), fail);

      request.on('close', () => signal?.removeEventListener('abort', abort));
      request.on('error', (error) => {
        if (mayRepeat && request.reusedSocket && hasCode(error, 'ECONNRESET', 'EPIPE')) resolve(undefined);
        fail(error);
      });
      request.on('response', (response) => {
        this.pendingReads.delete(cancel);
        trace(`${method} ${url.pathname} ${response.statusCode} (${Math.round(performance.now() - started)} ms)`);
        resolve(response);
      });
      if (uploading) pipeline(payload, request, (error) => error && fail(error));
      else request.end(payload);
    });
  }

  private reportWarnings(response: IncomingMessage): void {
    for (const header of response.headersDistinct.warning ?? []) {
      const text = /^299 \S+ "(.*)"/.exec(header)?.[1];
      if (text) this.options.onWarning?.(text.replace(/\\(.)/g, '$1'));
    }
  }
}

function encodeBody(body: ApiRequest['body']): Buffer | Readable | undefined {
  if (body === undefined || body instanceof Readable || Buffer.isBuffer(body)) return body;
  if (typeof body === 'function') return (body as () => Readable)();
  if (typeof body === 'string') return Buffer.from(body);
  // The server parses an apply request as YAML, which forbids these characters or treats them as line breaks.
  return Buffer.from(stringifyJson(body).replace(/[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g, unicodeEscape));
}
