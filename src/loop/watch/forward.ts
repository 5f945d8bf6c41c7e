import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { hasCode, messageOf, UserError } from '../../base/errors.js';
import { trace } from '../../base/trace.js';

export interface ListenOptions {
  address: string;
  /** Tried in turn. 0 lets the system pick. */
  ports: Iterable<number>;
  /** Opens the far end, anew for each connection, so that a new pod is followed. */
  connect: () => Promise<Duplex>;
  onFailure?: (error: unknown) => void;
}

export interface Forward {
  port: number;
  close(): void;
}

async function relay(socket: Socket, { connect, onFailure }: ListenOptions): Promise<void> {
  socket.on('error', () => socket.destroy());
  const fail = (error: unknown): void => {
    trace(`forwarded connection failed: ${messageOf(error)}`);
    onFailure?.(error);
    socket.destroy();
  };
  try {
    const remote = await connect();
    remote.on('error', fail).on('close', () => socket.destroySoon());
    if (socket.destroyed) return void remote.destroy();
    socket.on('close', () => remote.destroy());
    socket.pipe(remote).pipe(socket);
  } catch (error) {
    fail(error);
  }
}

function tryListen(server: Server, address: string, port: number): Promise<Error | undefined> {
  return new Promise((resolve) => {
    server.removeAllListeners('error').removeAllListeners('listening');
    server.on('error', resolve).listen(port, address, () => resolve(undefined));
  });
}

/** Listens on this machine and relays each connection. */
export async function forward(options: ListenOptions): Promise<Forward> {
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    void relay(socket, options);
  });
  let refusal = new UserError('There is no port to listen on.');
  for (const port of options.ports) {
    const error = await tryListen(server, options.address, port);
    if (!error) {
      const close = (): void => {
        server.close();
        for (const socket of sockets) socket.destroy();
      };
      return { port: (server.address() as AddressInfo).port, close };
    }
    const busy = hasCode(error, 'EADDRINUSE');
    refusal = new UserError(`Cannot listen on ${options.address}:${port}: ${busy ? 'it is in use' : error.message}.`, {
      hint: 'Choose another local port or address.',
    });
    if (!busy && !hasCode(error, 'EACCES')) break;
  }
  throw refusal;
}
