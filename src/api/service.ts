import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer, type WebSocket } from 'ws';
import { Clients } from './client.js';
import { MAX_MESSAGE_BYTES, RequestError } from './errors.js';
import { Feeds } from './feeds.js';
import { TOKEN_PROTOCOL } from './guard.js';
import type { LogRecorder } from './log-recorder.js';
import type { Roster } from './roster.js';
import { jsonRpc } from './json-rpc.js';
import { rpcMethods, type RpcConnection } from './methods.js';
import { eventBody } from '../json/events.js';
import { Operations } from './operations.js';
import { answer, restRoutes, type Routes } from './rest.js';

const RPC_PATH = '/rpc';
const GOING_AWAY = 1001;
const FAREWELL_MS = 500;
// Notifications stop long before this. Only a client that goes on asking without reading gets here.
const MAX_UNREAD_BYTES = 8 * MAX_MESSAGE_BYTES;

/** What the routes and the methods work with. */
export interface Parts {
  roster: Roster;
  clients: Clients;
  operations: Operations;
  feeds: Feeds;
}

/** Serves authenticated requests: REST, and JSON-RPC over WebSocket. */
export class ApiService {
  private readonly clients = new Clients();
  private readonly operations: Operations;
  private readonly feeds: Feeds;
  private readonly routes: Routes;
  private readonly receive: (text: string, connection: RpcConnection) => Promise<unknown>;
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: (offered) => [...offered].find((protocol) => !protocol.startsWith(TOKEN_PROTOCOL)) ?? false,
  });

  constructor(roster: Roster, recorder: LogRecorder) {
    this.operations = new Operations(roster, recorder, this.clients);
    this.feeds = new Feeds(roster, recorder, this.operations);
    const parts = { roster, clients: this.clients, operations: this.operations, feeds: this.feeds };
    this.routes = restRoutes(parts);
    this.receive = jsonRpc(rpcMethods(parts));
    roster.subscribe(({ name }, event) => {
      const component = roster.options.isAll ? name : undefined;
      for (const client of this.clients.all()) {
        if (client.subscribed) client.notify('session/event', { event: eventBody({ ...event, component }) });
      }
    });
  }

  answer(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (path === RPC_PATH) throw new RequestError('invalid', `${RPC_PATH} takes only WebSocket connections.`);
    return answer(this.routes, path, request, response);
  }

  upgrade(path: string, request: IncomingMessage, socket: Duplex, head: Buffer): void {
    if (path !== RPC_PATH) throw new RequestError('unknown', `Only ${RPC_PATH} takes WebSocket connections.`);
    this.sockets.handleUpgrade(request, socket, head, (upgraded) => this.converse(upgraded));
  }

  /** Cancels the operations first, so that connected clients are notified of their end. */
  async close(): Promise<void> {
    await this.operations.cancelAll();
    await this.feeds.close();
    const signal = AbortSignal.timeout(FAREWELL_MS);
    const farewells = [...this.sockets.clients].map((socket) => {
      socket.close(GOING_AWAY, 'The session has ended.');
      return once(socket, 'close', { signal }).catch(() => socket.terminate());
    });
    await Promise.all(farewells);
  }

  private converse(socket: WebSocket): void {
    const connection: RpcConnection = { socket, client: this.clients.welcome(socket) };
    socket.on('message', (message: Buffer) => {
      void this.receive(message.toString(), connection).then((reply) => {
        if (socket.bufferedAmount > MAX_UNREAD_BYTES) socket.terminate();
        else if (reply) socket.send(JSON.stringify(reply));
      });
    });
    socket.on('pong', (pong) => connection.client.socket === socket && connection.client.confirm(pong));
    socket.on('close', () => this.clients.leave(connection.client, socket));
    // The library has already closed it, with the code that says why.
    socket.on('error', () => undefined);
  }
}
