import { Readable } from 'node:stream';
import type { Api, Query } from '../../cluster/api.js';
import { NoWebSocketError } from '../../cluster/errors.js';
import { asContainerFailure, openSocket } from '../../cluster/socket.js';
import type { ContainerLogOptions } from '../platform.js';

const NEWLINE = 0x0a;
const STALL_MS = 20_000;

interface LogRequest {
  path: string;
  query: Query;
  select: (bytes: Buffer) => Buffer;
  signal?: AbortSignal;
}

/** The server filters logs by whole seconds only. This filters timestamped lines exactly, and strips the timestamps. */
function linesSince(since: Date): (bytes: Buffer) => Buffer {
  let stamp: string | undefined = '';
  let wanted = false;
  return (bytes) => {
    const kept: Buffer[] = [];
    for (let start = 0; start < bytes.length;) {
      const found = bytes.indexOf(stamp === undefined ? NEWLINE : ' ', start);
      const end = found < 0 ? bytes.length : found + 1;
      if (stamp !== undefined) stamp += bytes.toString('latin1', start, end);
      else if (wanted) kept.push(bytes.subarray(start, end));
      start = end;
      if (found < 0) break;
      if (stamp !== undefined) wanted = !(Date.parse(stamp.trim()) < since.getTime());
      stamp = stamp === undefined ? '' : undefined;
    }
    return Buffer.concat(kept);
  };
}

async function overHttp(api: Api, { path, query, select, signal }: LogRequest): Promise<Readable> {
  const response = await api.stream(path, { query, signal }).catch((error: unknown) => {
    throw asContainerFailure(error);
  });
  const log = new Readable({
    read: () => void response.resume(),
    destroy(error, done) {
      response.destroy();
      done(error);
    },
  }).on('error', () => undefined);
  response.on('data', (bytes: Buffer) => {
    const text = select(bytes);
    if (text.length > 0 && !log.push(text)) response.pause();
  });
  response.on('end', () => log.push(null));
  response.on('error', (error) => {
    if (signal?.aborted || api.transport.closed.aborted) log.push(null);
    else log.destroy(api.failure(error));
  });
  // A followed log may be silent for any time, so only TCP's keep-alive can tell that its connection is dead.
  if (!query.follow) {
    response.setTimeout(STALL_MS, () => {
      if (!response.isPaused()) response.destroy(new Error('the server stopped sending the log'));
    });
  }
  return log;
}

async function overWebSocket(api: Api, { path, query, select, signal }: LogRequest): Promise<Readable> {
  const socket = await openSocket(api, { path, query, protocols: ['binary.k8s.io'], signal });
  const stop = (): void => socket.close();
  const log = new Readable({
    read: () => socket.resume(),
    destroy(error, done) {
      stop();
      done(error);
    },
  }).on('error', () => undefined);

  socket.start({
    onMessage(message) {
      const text = select(message);
      if (text.length > 0 && !log.push(text)) socket.pause();
    },
    onEnd(error) {
      signal?.removeEventListener('abort', stop);
      if (error) log.destroy(error);
      else log.push(null);
    },
  });
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  return log;
}

/**
 * Reads a log over plain HTTP. To follow one, a WebSocket is preferred where it gets through, because its pings keep an
 * idle connection open and detect a dead one.
 */
export async function streamPodLogs(
  api: Api,
  podPath: string,
  container: string,
  { follow, tailLines, since, signal }: ContainerLogOptions,
): Promise<Readable> {
  const request: LogRequest = {
    path: `${podPath}/log`,
    query: { container, follow, tailLines, sinceTime: since?.toISOString(), timestamps: since && true },
    select: since ? linesSince(since) : (bytes) => bytes,
    signal,
  };
  if (!follow) return overHttp(api, request);
  return overWebSocket(api, request).catch((error: unknown) => {
    if (error instanceof NoWebSocketError) return overHttp(api, request);
    throw error;
  });
}
