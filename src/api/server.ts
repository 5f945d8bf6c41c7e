import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer, STATUS_CODES, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import type { Context } from '../base/context.js';
import { apiTokenPath, dashboardLaunchPath } from '../base/state-paths.js';
import { ignoreLocalState } from '../load/component.js';
import { errorBody } from '../json/events.js';
import { httpStatusOf, RequestError } from './errors.js';
import { checkOrigin, checkToken } from './guard.js';
import { LogRecorder } from './log-recorder.js';
import { isPagePath, servePage } from './page.js';
import type { Entry, Roster } from './roster.js';
import type { ApiService } from './service.js';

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
  return url.split('?')[0]!;
}

function routeOf(request: IncomingMessage): string {
  const path = pathOf(request);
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

export interface ApiServer {
  readonly port: number;
  readonly url: string;
  readonly tokenFile: string;
  /** Gets ready for the dashboard, and returns the ways to reach it. */
  dashboard(): Dashboard;
}

export interface Dashboard {
  url: string;
  /** The URL with the token. Only a terminal may show it. */
  link: string;
  tokenFile: string;
  /** Sends a browser to the link. Other users can read a program's arguments, but not this file. */
  launchFile: string;
}

function launchPage(link: string): string {
  const refresh = `<meta http-equiv="refresh" content="0; url=${link}">`;
  return `<!doctype html>\n<title>odo</title>\n${refresh}\n<a href="${link}">Open the dashboard</a>\n`;
}

function createApiServer(token: string, load: () => Promise<ApiService>): Server {
  const admit = (request: IncomingMessage): Promise<ApiService> => {
    checkToken(request, token);
    return load();
  };
  const answer = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    checkOrigin(request);
    if (isPagePath(pathOf(request))) return servePage(pathOf(request), request, response);
    await (await admit(request)).answer(routeOf(request), request, response);
  };
  const upgrade = async (request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> => {
    checkOrigin(request);
    (await admit(request)).upgrade(routeOf(request), request, socket, head);
  };
  const server = createServer({ noDelay: true }, (request: IncomingMessage, response: ServerResponse) => {
    answer(request, response).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else response.writeHead(httpStatusOf(error), headersFor(error)).end(JSON.stringify(errorBody(error)));
    });
  });
  return server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    upgrade(request, socket, head).catch((error: unknown) => refuseUpgrade(socket, error));
  });
}

/** Serves the control API of a command's sessions on loopback, until the command ends. */
export async function serveApi(context: Context, roster: Roster, options: { port?: number }): Promise<ApiServer> {
  const token = randomBytes(32).toString('base64url');
  const recorder = new LogRecorder(roster);
  let loading: Promise<ApiService> | undefined;
  // Most sessions never get a request, and do not pay for the rest.
  const load = (): Promise<ApiService> =>
    (loading ??= import('./service.js').then(({ ApiService }) => new ApiService(roster, recorder)));
  const server = createApiServer(token, load);

  const port = await listen(server, options.port);
  const privateFiles = new Set<string>();
  context.defer(async () => {
    for (const file of privateFiles) rmSync(file, { force: true });
    server.close();
    await (await loading)?.close();
    server.closeAllConnections();
  });
  const writePrivately = (file: string, content: string): string => {
    privateFiles.add(file);
    // A file that was left behind would lend its mode to the new one.
    rmSync(file, { force: true });
    writeAtomically(file, content, 0o600);
    return file;
  };
  // A component whose session has ended may have lost its folder, which must not be made again.
  const present = (): Entry[] => roster.entries.filter(({ phase }) => phase !== 'stopped');
  for (const { loaded, session } of present()) {
    // Its first push does this too, but may be a long way off.
    if (!session && !loaded.s2i) ignoreLocalState(loaded.folder);
    writePrivately(apiTokenPath(loaded.folder, port), token);
  }
  const firstFolder = (): string => present()[0]?.loaded.folder ?? roster.options.folder;
  roster.setApiPort(port);
  const url = `http://127.0.0.1:${port}`;
  return {
    port,
    url: `${url}${BASE_PATH}`,
    tokenFile: apiTokenPath(firstFolder(), port),
    dashboard() {
      recorder.followContainers();
      roster.timeSaves();
      const link = `${url}/#token=${token}`;
      const launchFile = writePrivately(dashboardLaunchPath(firstFolder(), port), launchPage(link));
      return { url: `${url}/`, link, tokenFile: apiTokenPath(firstFolder(), port), launchFile };
    },
  };
}
