import type { ClientRequest, IncomingMessage } from 'node:http';
import type { RequestOptions } from 'node:https';
import WebSocket from 'ws';
import { ConnectionError, hasCode } from '../base/errors.js';
import { trace } from '../base/trace.js';
import type { Api, Query } from './api.js';
import { hasStatus, NoWebSocketError, parseStatus, refusal, type ApiError } from './errors.js';
import { superviseRequest } from './transport.js';

export interface SocketRequest {
  path: string;
  query: Query;
  protocols: string[];
  origin?: string;
  signal?: AbortSignal;
}

export interface SocketListener {
  onMessage(message: Buffer): void;
  /** Called once. There is no error if either side closed the connection cleanly. */
  onEnd(error?: Error): void;
}

const FRAME_BYTES = 128 * 1024;
const MAX_MISSED_HEARTBEATS = 3;
// The server does not answer pings while the program is not reading its input, so wait longer if input is unread.
const MAX_MISSED_WITH_UNREAD_INPUT = 12;
const UNREAD_BYTES_THAT_MAY_BLOCK = 32 * 1024;
const PROTOCOL_HEADER = 'sec-websocket-protocol';
const GATEWAY_REFUSALS = [400, 403, 405, 426, 501];

/** A WebSocket to the API server, with back-pressure in both directions and a heartbeat to detect a dead connection. */
export class ClusterSocket {
  private listener?: SocketListener;
  private heartbeat?: NodeJS.Timeout;
  private missedHeartbeats = 0;
  private bytesSent = 0;
  private bytesPinged = 0;
  private bytesConfirmed = 0;
  private onDelivered?: () => void;
  private frame = Buffer.alloc(0);
  private readonly release = (): void => this.close();

  constructor(
    private readonly api: Api,
    private readonly socket: WebSocket,
    readonly protocol: string | undefined,
  ) {}

  /** No messages are delivered until this is called. Called again, it replaces the listener. */
  start(listener: SocketListener): void {
    this.listener = listener;
    if (this.heartbeat) return;
    this.socket.on('message', (message: Buffer) => {
      this.missedHeartbeats = 0;
      this.listener?.onMessage(message);
    });
    this.socket.on('pong', (position) => {
      this.missedHeartbeats = 0;
      this.bytesConfirmed = Number(position.toString()) || this.bytesConfirmed;
      if (this.bytesConfirmed < this.bytesSent) return;
      this.onDelivered?.();
      this.onDelivered = undefined;
    });
    this.socket.on('error', (error) => this.close(this.broken(`broke: ${error.message}`)));
    this.socket.on('close', (code) => this.close(code === 1006 ? this.broken('was closed unexpectedly') : undefined));
    this.api.transport.closed.addEventListener('abort', this.release);
    this.heartbeat = setInterval(() => this.beat(), this.api.heartbeatMs).unref();
    this.socket.resume();
  }

  /**
   * Resolves when the bytes are handed to the OS, or can no longer be sent. Calls must not overlap.
   * @param channel the first byte of each message, if the protocol has channels
   */
  async send(channel: number | undefined, parts: Buffer[]): Promise<void> {
    const start = channel === undefined ? 0 : 1;
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const wanted = start + Math.min(FRAME_BYTES, length);
    // All frames reuse one buffer, so that a large upload creates no garbage.
    if (this.frame.length < wanted) this.frame = Buffer.allocUnsafe(wanted);
    if (channel !== undefined) this.frame[0] = channel;
    let filled = start;
    for (const part of parts) {
      for (let offset = 0; offset < part.length;) {
        const copied = part.copy(this.frame, filled, offset);
        offset += copied;
        filled += copied;
        if (filled < this.frame.length) continue;
        await this.sendFrame(filled);
        filled = start;
      }
    }
    if (filled > start) await this.sendFrame(filled);
  }

  /** Sends a short control message without waiting for a pending `send`. */
  signal(channel: number | undefined, content: Buffer): void {
    if (this.listener) this.socket.send(channel === undefined ? content : Buffer.concat([Buffer.of(channel), content]));
  }

  /** Calls back when the server has read all that was sent, unless the socket closes first. */
  afterDelivery(callback: () => void): void {
    if (!this.listener) return;
    this.onDelivered = callback;
    this.ping();
  }

  pause(): void {
    this.socket.pause();
  }

  resume(): void {
    this.socket.resume();
  }

  close(error?: Error): void {
    const { listener } = this;
    this.listener = this.onDelivered = undefined;
    clearInterval(this.heartbeat);
    this.api.transport.closed.removeEventListener('abort', this.release);
    this.socket.terminate();
    listener?.onEnd(error);
  }

  private sendFrame(length: number): Promise<void> {
    return new Promise((resolve) => {
      if (!this.listener) return resolve();
      this.socket.send(this.frame.subarray(0, length), () => resolve());
      this.bytesSent += length;
      // Pings queue behind data, so they are interleaved with it. That way pongs keep arriving even on a slow link.
      if (this.bytesSent - this.bytesPinged >= FRAME_BYTES) this.ping();
    });
  }

  private ping(): void {
    this.bytesPinged = this.bytesSent;
    this.socket.ping(String(this.bytesSent));
  }

  /** Counts missed heartbeats instead of elapsed time, so that suspending the process does not cause a timeout. */
  private beat(): void {
    const mayBeBlocked = this.bytesSent - this.bytesConfirmed > UNREAD_BYTES_THAT_MAY_BLOCK;
    this.missedHeartbeats = this.socket.isPaused ? 0 : this.missedHeartbeats + 1;
    if (this.missedHeartbeats <= (mayBeBlocked ? MAX_MISSED_WITH_UNREAD_INPUT : MAX_MISSED_HEARTBEATS))
      return this.ping();
    this.api.transport.dropIdleConnections();
    this.close(this.broken('stopped responding'));
  }

  private broken(how: string): ConnectionError {
    return new ConnectionError(`The connection to ${this.api.transport.place} ${how}.`, {
      hint: 'Check your network, and try again.',
    });
  }
}

/** Why a request for a WebSocket got an ordinary response. */
async function explainResponse(api: Api, response: IncomingMessage): Promise<Error> {
  const { statusCode = 0 } = response;
  const { place } = api.transport;
  const dropped = new NoWebSocketError(place, 'the request reached the server without its `Upgrade` header');
  // The body is what a plain request gets, such as a log that never ends.
  if (statusCode < 300) return dropped;
  const body = await api.read(response);
  const { status, message } = parseStatus(body);
  if (statusCode === 400 && message === 'Upgrade request required') return dropped;
  // The API server refuses with a Status object, and a gateway with a page of its own.
  if (!status && GATEWAY_REFUSALS.includes(statusCode)) return new NoWebSocketError(place, `HTTP status ${statusCode}`);
  return refusal(place, statusCode, body);
}

/** Returns undefined to be tried again: the reused keep-alive connection was closed, or the server asked for a pause. */
function upgrade(
  api: Api,
  wanted: SocketRequest,
  options: RequestOptions,
  tries: number,
): Promise<ClusterSocket | undefined> {
  const { path, query, protocols, signal } = wanted;
  signal?.throwIfAborted();
  api.transport.closed.throwIfAborted();
  const url = api.urlOf(path, query);
  let request: ClientRequest | undefined;
  let abort: () => void;
  let protocol: string | undefined;

  return new Promise<ClusterSocket | undefined>((resolve, reject) => {
    const fail = (error: unknown): void => {
      reject(api.failure(error, signal));
      socket.terminate();
    };
    // ws refuses a protocol whose name has a slash, as SPDY's has, so we offer the protocols and check the choice.
    const socket: WebSocket = new WebSocket(url, {
      ...(options as WebSocket.ClientOptions),
      perMessageDeflate: false,
      origin: wanted.origin,
      finishRequest(started) {
        request = started;
        if (protocols.length > 0) started.setHeader(PROTOCOL_HEADER, protocols.join(','));
        superviseRequest(started, api.deadlines(), (error) => {
          api.transport.dropIdleConnections();
          fail(error);
        });
        started.end();
      },
    });
    abort = () => fail(signal?.reason);
    signal?.addEventListener('abort', abort);
    socket.on('error', (error) => {
      if (request?.reusedSocket && hasCode(error, 'ECONNRESET', 'EPIPE') && !signal?.aborted) resolve(undefined);
      else reject(api.failure(error, signal));
    });
    socket.on('unexpected-response', (_request, response: IncomingMessage) => {
      trace(`upgrade ${url.pathname} ${response.statusCode}`);
      const answer = async (): Promise<void> => {
        if (!(await api.pauseIfAsked(response, tries, { signal }))) throw await explainResponse(api, response);
        resolve(undefined);
        socket.terminate();
      };
      answer().catch(fail);
    });
    socket.on('upgrade', ({ headers }) => {
      protocol = headers[PROTOCOL_HEADER];
      delete headers[PROTOCOL_HEADER];
      if (protocol ? protocols.includes(protocol) : protocols.length === 0) return;
      fail(new Error(`the server chose none of the protocols ${protocols.join(', ')}`));
    });
    socket.on('open', () => {
      trace(`upgrade ${url.pathname} ${protocol ?? ''}`);
      socket.pause();
      resolve(new ClusterSocket(api, socket, protocol));
    });
  }).finally(() => signal?.removeEventListener('abort', abort));
}

/** A missing pod or container becomes a `ConnectionError`, because it may come back. */
export function asContainerFailure(error: unknown): unknown {
  if (!hasStatus(error, 400, 404)) return error;
  const { body, message } = error as ApiError;
  return new ConnectionError(`Cannot reach the container: ${body.message ?? message}`, { cause: error });
}

/** Opens a stream to a pod. */
export async function openSocket(api: Api, request: SocketRequest): Promise<ClusterSocket> {
  try {
    for (let tries = 1; ; tries++) {
      const socket = await api.authenticated((options) => upgrade(api, request, options, tries));
      if (socket) return socket;
    }
  } catch (error) {
    throw asContainerFailure(error);
  }
}

/** Throws a `NoWebSocketError` if WebSockets do not get through. A watch can use one, and needs no pod. */
export async function probeWebSockets(api: Api, collectionPath: string): Promise<void> {
  const query = { watch: true, fieldSelector: 'metadata.name=odo-websocket-probe', timeoutSeconds: 1 };
  // The server demands an origin for a watch.
  (await openSocket(api, { path: collectionPath, query, protocols: [], origin: api.transport.url.origin })).close();
}

/** The options of a `Writable` whose bytes go to a socket's `send`. */
export function socketWriter(send: (parts: Buffer[]) => Promise<void>): {
  highWaterMark: number;
  writev(chunks: { chunk: Buffer }[], done: () => void): void;
} {
  return {
    highWaterMark: FRAME_BYTES,
    writev: (chunks, done) => void send(chunks.map(({ chunk }) => chunk)).then(() => done()),
  };
}
