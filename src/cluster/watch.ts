import { ConnectionError } from '../base/errors.js';
import type { KubeObject } from '../kube/object.js';
import { trace } from '../base/trace.js';
import type { Api, Query } from './api.js';
import { Backoff } from '../base/backoff.js';

export interface ObjectList<T> {
  metadata: { resourceVersion?: string };
  items: T[] | null;
}

interface Change<T> {
  type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK' | 'ERROR';
  object: T;
}

const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 3_000;

/** Yields the changes of one watch request. The server is given a timeout, so a request that outlasts it is dead. */
async function* changes<T>(api: Api, path: string, query: Query, signal: AbortSignal): AsyncGenerator<Change<T>[]> {
  const timeoutSeconds = Math.ceil((api.heartbeatMs * 3) / 1000);
  const response = await api.stream(path, {
    query: { ...query, watch: true, allowWatchBookmarks: true, timeoutSeconds },
    signal,
  });
  response.setTimeout(timeoutSeconds * 1000 + api.heartbeatMs, () => {
    api.transport.dropIdleConnections();
    response.destroy(new Error('the server stopped responding to a watch'));
  });
  let rest = '';
  try {
    for await (const text of response.setEncoding('utf8') as AsyncIterable<string>) {
      const lines = (rest + text).split('\n');
      rest = lines.pop() ?? '';
      yield lines.filter(Boolean).map((line) => JSON.parse(line) as Change<T>);
    }
  } catch (error) {
    throw api.failure(error, signal);
  }
}

/**
 * Yields all matching objects, initially and after every change, and throws when the signal is aborted. After the first
 * response, it reconnects when the connection breaks, without missing any change.
 */
export async function* watchObjects<T extends KubeObject>(
  api: Api,
  path: string,
  query: Query,
  signal: AbortSignal,
): AsyncGenerator<T[]> {
  let objects: Map<string | undefined, T> | undefined;
  let resourceVersion: string | undefined;
  const backoff = new Backoff(FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
  for (;;) {
    try {
      if (!objects || !resourceVersion) {
        const list = await api.json<ObjectList<T>>(path, { query, signal });
        objects = new Map((list.items ?? []).map((object) => [object.metadata.uid, object]));
        resourceVersion = list.metadata.resourceVersion;
        yield [...objects.values()];
      }
      for await (const batch of changes<T>(api, path, { ...query, resourceVersion }, signal)) {
        for (const { type, object } of batch) {
          // After an error, such as an expired resource version, the objects must be listed again.
          resourceVersion = type === 'ERROR' ? undefined : object.metadata.resourceVersion;
          if (type === 'DELETED') objects.delete(object.metadata.uid);
          if (type === 'ADDED' || type === 'MODIFIED') objects.set(object.metadata.uid, object);
        }
        if (!resourceVersion) break;
        backoff.reset();
        if (batch.some(({ type }) => type !== 'BOOKMARK')) yield [...objects.values()];
      }
    } catch (error) {
      if (!objects || !(error instanceof ConnectionError)) throw error;
      trace(`watching ${path} again: ${error.message}`);
      resourceVersion = undefined;
    }
    await backoff.wait(signal);
  }
}
