import type { IncomingMessage, ServerResponse } from 'node:http';
import * as v from 'valibot';
import { describeSession, readDevfileText, replaceDevfile } from '../workflows/control.js';
import type { WatchSession } from '../loop/watch/session.js';
import type { Client } from './client.js';
import { MAX_MESSAGE_BYTES, RequestError } from './errors.js';
import { checkParams, LOGS_REQUEST, OPERATION_REQUEST, OVERVIEW_REQUEST } from './params.js';
import { pickEntry, sessionOf } from './pick.js';
import type { Entry } from './roster.js';
import type { Parts } from './service.js';
import { healthOf } from './verdict.js';
import * as json from '../json/index.js';

interface Call {
  /** The part of the path that stands for `{id}`. */
  id: string;
  query: Record<string, string>;
  request: IncomingMessage;
  response: ServerResponse;
}

/** What it returns is sent as JSON. One that returns nothing answers by itself. */
type Handler = (call: Call) => object | void | Promise<object>;

export type Routes = Record<string, Record<string, Handler>>;

const HEARTBEAT_MS = 7_000;

async function jsonBody(request: IncomingMessage): Promise<unknown> {
  const parts: Buffer[] = [];
  let size = 0;
  // Read to the end in any case, so that the client gets to read the refusal.
  for await (const part of request as AsyncIterable<Buffer>) {
    size += part.length;
    if (size <= MAX_MESSAGE_BYTES) parts.push(part);
  }
  if (size > MAX_MESSAGE_BYTES) throw new RequestError('too-large', `The body exceeds ${MAX_MESSAGE_BYTES} bytes.`);
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(parts)));
  } catch {
    throw new RequestError('invalid', 'The body is not JSON.');
  }
}

function withNumericAfter({ after, ...rest }: Call['query']): object {
  return { ...rest, after: after && Number(after) };
}

/** odo 3's server-sent events. */
function streamDevfileUpdates(session: WatchSession, response: ServerResponse): void {
  const send = (text: string): void => void (response.writableNeedDrain || response.write(`${text}\n\n`));
  let { devfile } = session.target.component;
  const unsubscribe = session.subscribe(() => {
    if (devfile === session.target.component.devfile) return;
    ({ devfile } = session.target.component);
    send(`event: DevfileUpdated\ndata: ${JSON.stringify({ content: readDevfileText(session) })}`);
  });
  const heartbeat = setInterval(() => send(': heartbeat'), HEARTBEAT_MS).unref();
  response.on('close', () => {
    unsubscribe();
    clearInterval(heartbeat);
  });
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
}

export function restRoutes({ roster, operations, clients, feeds }: Parts): Routes {
  const entryOf = ({ query }: Call): Entry => pickEntry(roster, query.component);
  const sessionFor = (call: Call): WatchSession => sessionOf(entryOf(call));
  const ownerOf = ({ headers }: IncomingMessage): Client | undefined => {
    const id = headers['x-client-id'];
    return id === undefined ? undefined : clients.find(String(id));
  };
  return {
    '/instance': {
      GET: () => ({ componentDirectory: roster.options.folder, pid: process.pid }),
      DELETE({ response }) {
        response.on('close', roster.options.stop);
        return { message: `The session of process ${process.pid} is stopping.` };
      },
    },
    '/overview': { GET: ({ query }) => feeds.overview(checkParams(OVERVIEW_REQUEST, withNumericAfter(query))) },
    '/logs': { GET: ({ query }) => feeds.logs(checkParams(LOGS_REQUEST, withNumericAfter(query))) },
    '/component': { GET: async (call) => json.componentDescription(await describeSession(sessionFor(call))) },
    '/component/health': { GET: (call) => healthOf(entryOf(call)) },
    '/component/command': {
      async POST(call) {
        const { request, query } = call;
        checkParams(v.object({ name: v.literal('push') }), await jsonBody(request));
        if (sessionFor(call).busy)
          throw new RequestError('busy', 'A push is running.', { hint: 'POST /operations queues one.' });
        return {
          message: 'The push has been accepted.',
          ...operations.start({ kind: 'push', component: query.component }, ownerOf(request)),
        };
      },
    },
    '/endpoints': { GET: (call) => ({ endpoints: entryOf(call).session?.ports ?? [] }) },
    '/devfile': {
      GET: (call) => ({ content: readDevfileText(sessionFor(call)) }),
      async PUT(call) {
        const { content } = checkParams(v.object({ content: v.string() }), await jsonBody(call.request));
        return { message: 'The devfile has been saved.', warnings: await replaceDevfile(sessionFor(call), content) };
      },
    },
    '/operations': {
      GET: () => ({ operations: operations.list() }),
      async POST({ request, response }) {
        const state = operations.start(checkParams(OPERATION_REQUEST, await jsonBody(request)), ownerOf(request));
        response.statusCode = 202;
        return state;
      },
    },
    '/operations/{id}': { GET: ({ id }) => operations.get(id), DELETE: ({ id }) => operations.cancel(id) },
    '/notifications': { GET: (call) => streamDevfileUpdates(sessionFor(call), call.response) },
    '/telemetry': { GET: () => ({ enabled: false }) },
  };
}

export async function answer(
  routes: Routes,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const id = path.slice(path.lastIndexOf('/') + 1);
  const handlers = routes[path] ?? routes[path.replace(/[^/]+$/, '{id}')];
  if (!handlers) {
    throw new RequestError('unknown', `There is no ${path}.`, {
      hint: `There are: ${Object.keys(routes).join(', ')}.`,
    });
  }
  const handler = handlers[request.method ?? ''];
  if (!handler) {
    response.setHeader('Allow', Object.keys(handlers).join(', '));
    throw new RequestError('wrong-method', `${path} takes ${Object.keys(handlers).join(' and ')}.`);
  }
  response.setHeader('Cache-Control', 'no-store');
  const query = Object.fromEntries(new URLSearchParams(/\?.*/s.exec(request.url ?? '')?.[0]));
  const body = await handler({ id, query, request, response });
  if (body) response.setHeader('Content-Type', 'application/json').end(JSON.stringify(body));
}
