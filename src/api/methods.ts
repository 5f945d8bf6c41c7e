import * as v from 'valibot';
import type { WebSocket } from 'ws';
import { isList, isRecord } from '../base/data.js';
import { describeSession } from '../workflows/control.js';
import { notification, type Client, type Clients } from './client.js';
import type { Methods } from './json-rpc.js';
import { checkParams, LOGS_REQUEST, OPERATION_REQUEST, OVERVIEW_REQUEST, SEQUENCE } from './params.js';
import { pickEntry, sessionOf } from './pick.js';
import type { Entry } from './roster.js';
import type { Parts } from './service.js';
import { healthOf } from './verdict.js';
import * as json from '../json/index.js';

export interface RpcConnection {
  readonly socket: WebSocket;
  client: Client;
}

const OPERATION = v.strictObject({ operationId: v.string() });
const IDENTITY = v.strictObject({ id: v.string(), after: SEQUENCE });

function setId(clients: Clients, connection: RpcConnection, params: unknown): void {
  // Che sends a bare string, which JSON-RPC libraries that keep to the standard can only send in a list.
  const given = isList(params) ? params[0] : params;
  const { id, after } = checkParams(IDENTITY, typeof given === 'string' ? { id: given } : given);
  const { socket } = connection;
  try {
    const client = clients.find(id);
    if (client !== connection.client) clients.leave(connection.client, socket);
    clients.resume(client, socket, after);
    connection.client = client;
  } catch (error) {
    // It is usually sent as a notification, whose sender would never hear of the error.
    socket.send(notification('websocketIdService/unknownId', {}));
    throw error;
  }
}

export function rpcMethods({ roster, operations, clients, feeds }: Parts): Methods<RpcConnection> {
  // These methods ignore any other parameters.
  const entryOf = (params: unknown): Entry =>
    pickEntry(roster, isRecord(params) && typeof params.component === 'string' ? params.component : undefined);
  return {
    'websocketIdService/getId'(_params, { client }) {
      client.identified = true;
      return client.id;
    },
    'websocketIdService/setId': (params, connection) => setId(clients, connection, params),
    'component/describe': async (params) =>
      json.componentDescription(await describeSession(sessionOf(entryOf(params)))),
    'component/health': (params) => healthOf(entryOf(params)),
    'operation/start': (params, { client }) => operations.start(checkParams(OPERATION_REQUEST, params), client),
    'operation/get': (params) => operations.get(checkParams(OPERATION, params).operationId),
    'operation/cancel': (params) => operations.cancel(checkParams(OPERATION, params).operationId),
    'session/overview': (params) => feeds.overview(checkParams(OVERVIEW_REQUEST, params)),
    'session/logs': (params) => feeds.logs(checkParams(LOGS_REQUEST, params)),
    'session/subscribe': (_params, { client }) => void (client.subscribed = true),
    'session/unsubscribe': (_params, { client }) => void (client.subscribed = false),
  };
}
