import { Readable } from 'node:stream';
import type { Api } from '../../cluster/api.js';
import { openSocket } from '../../cluster/socket.js';
import type { ContainerLogOptions } from '../platform.js';

const NEWLINE = 0x0a;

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

/** Streams logs over a WebSocket, whose pings keep an idle connection open and detect a dead one. */
export async function streamPodLogs(
  api: Api,
  podPath: string,
  container: string,
  options: ContainerLogOptions,
): Promise<Readable> {
  const { follow, tailLines, since, signal } = options;
  const socket = await openSocket(api, {
    path: `${podPath}/log`,
    query: { container, follow, tailLines, sinceTime: since?.toISOString(), timestamps: since && true },
    protocols: ['binary.k8s.io'],
    signal,
  });
  const select = since ? linesSince(since) : (bytes: Buffer): Buffer => bytes;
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
