import * as v from 'valibot';
import type { WebSocket } from 'ws';
import { isList } from '../base/data.js';
import { describeSession } from '../workflows/control.js';
import type { WatchSession } from '../loop/watch/session.js';
import { notification, type Client, type Clients } from './client.js';
import type { Methods } from './json-rpc.js';
import type { Operations } from './operations.js';
import { checkParams, OPERATION_REQUEST } from './params.js';
import * as json from '../json/index.js';

export interface RpcConnection {
  readonly socket: WebSocket;
  client: Client;
}

const OPERATION = v.strictObject({ operationId: v.string() });
const IDENTITY = v.strictObject({ id: v.string(), after: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0))) });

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

export function rpcMethods(session: WatchSession, operations: Operations, clients: Clients): Methods<RpcConnection> {
  return {
    'websocketIdService/getId'(_params, { client }) {
      client.identified = true;
      return client.id;
    },
    'websocketIdService/setId': (params, connection) => setId(clients, connection, params),
    'component/describe': async () => json.componentDescription(await describeSession(session)),
    'component/health': () => session.health.current,
    'operation/start': (params, { client }) => operations.start(checkParams(OPERATION_REQUEST, params), client),
    'operation/get': (params) => operations.get(checkParams(OPERATION, params).operationId),
    'operation/cancel': (params) => operations.cancel(checkParams(OPERATION, params).operationId),
    'session/subscribe': (_params, { client }) => void (client.subscribed = true),
    'session/unsubscribe': (_params, { client }) => void (client.subscribed = false),
  };
}
