import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, STATUS_CODES, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import type { Context } from '../base/context.js';
import type { WatchSession } from '../loop/watch/session.js';
import { errorBody } from '../json/events.js';
import { httpStatusOf, RequestError } from './errors.js';
import { refusalOf } from './guard.js';
import type { ApiService } from './service.js';
import { apiTokenPath } from '../base/state-paths.js';

const BASE_PATH = '/api/v1';
// odo 3's port. Those above it are for forwarding, so the system picks another when it is taken.
const USUAL_PORT = 20_000;

async function listen(server: Server, wanted: number | undefined): Promise<number> {
  if (wanted && (wanted < 0 || wanted > 65_535)) {
    throw new UserError(`--api-server-port ${wanted} is not a port.`, { hint: 'Give a number up to 65535.' });
  }
  try {
    await once(server.listen(wanted || USUAL_PORT, '127.0.0.1'), 'listening');
  } catch (error) {
    if (wanted) {
      const reason = hasCode(error, 'EADDRINUSE') ? 'it is in use' : messageOf(error);
      throw new UserError(`The control API cannot listen on port ${wanted}: ${reason}.`, {
        hint: 'Give another --api-server-port, or none for a free one.',
      });
    }
    await once(server.listen(0, '127.0.0.1'), 'listening');
  }
  return (server.address() as AddressInfo).port;
}

function pathOf({ url = '' }: IncomingMessage): string {
  const [path = ''] = url.split('?');
  if (path.startsWith(`${BASE_PATH}/`)) return path.slice(BASE_PATH.length);
  throw new RequestError('unknown', `There is no ${path}.`, { hint: `Every path begins with ${BASE_PATH}.` });
}

function headersFor(error: unknown): Record<string, string> {
  const challenge = httpStatusOf(error) === 401 && { 'WWW-Authenticate': 'Bearer' };
  return { 'Content-Type': 'application/json', Connection: 'close', ...challenge };
}

function refuseUpgrade(socket: Duplex, error: unknown): void {
  const status = httpStatusOf(error);
  const headers = Object.entries(headersFor(error)).map(([name, value]) => `${name}: ${value}`);
  const lines = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...headers, '', JSON.stringify(errorBody(error))];
  socket.end(lines.join('\r\n'), () => socket.destroy());
}

/** Serves the control API of a session on loopback, until the command ends. */
export async function serveApi(
  context: Context,
  session: WatchSession,
  options: { port?: number },
): Promise<{ port: number; tokenFile: string }> {
  const token = randomBytes(32).toString('base64url');
  let loading: Promise<ApiService> | undefined;
  // Most sessions never get a request, and do not pay for the rest.
  const admit = (request: IncomingMessage): Promise<ApiService> => {
    const refusal = refusalOf(request, token);
    if (refusal) return Promise.reject(refusal);
    return (loading ??= import('./service.js').then(({ ApiService }) => new ApiService(session)));
  };

  const server = createServer({ noDelay: true }, (request: IncomingMessage, response: ServerResponse) => {
    admit(request)
      .then((service) => service.answer(pathOf(request), request, response))
      .catch((error: unknown) => {
        if (response.headersSent) response.destroy();
        else response.writeHead(httpStatusOf(error), headersFor(error)).end(JSON.stringify(errorBody(error)));
      });
  });
  server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    admit(request)
      .then((service) => service.upgrade(pathOf(request), request, socket, head))
      .catch((error: unknown) => refuseUpgrade(socket, error));
  });

  const port = await listen(server, options.port);
  const tokenFile = apiTokenPath(session.target.component.folder, port);
  context.defer(async () => {
    rmSync(tokenFile, { force: true });
    server.close();
    await (await loading)?.close();
    server.closeAllConnections();
  });
  // A file that was left behind would lend its mode to the new one.
  rmSync(tokenFile, { force: true });
  writeAtomically(tokenFile, token, 0o600);
  session.apiServerPort = port;
  context.emit({ type: 'info', text: `Control API at http://127.0.0.1:${port}${BASE_PATH}, token in ${tokenFile}` });
  return { port, tokenFile };
}
