import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { hasCode, messageOf, UserError } from '../../base/errors.js';
import { trace } from '../../base/trace.js';

export interface ListenOptions {
  address: string;
  /** Also listens on the same port of `::1`, if this machine has that address. */
  alsoIpv6?: boolean;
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
    server.on('error', resolve).listen(port, address, () => resolve(undefined));
  });
}

/** Listens on this machine and relays each connection. */
export async function forward(options: ListenOptions): Promise<Forward> {
  const sockets = new Set<Socket>();
  const accept = (socket: Socket): void => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    void relay(socket, options);
  };
  const newServer = (): Server => createServer({ allowHalfOpen: true, noDelay: true }, accept);
  let refusal = new UserError('There is no port to listen on.');
  for (const wanted of options.ports) {
    const [server, ipv6] = [newServer(), newServer()];
    const close = (): void => {
      server.close();
      ipv6.close();
      for (const socket of sockets) socket.destroy();
    };
    let address = options.address;
    let error = await tryListen(server, address, wanted);
    const port = error ? wanted : (server.address() as AddressInfo).port;
    if (!error && options.alsoIpv6) {
      // If another program has the IPv6 port, `localhost` would lead to that program.
      const failure = await tryListen(ipv6, '::1', port);
      if (hasCode(failure, 'EADDRINUSE')) [address, error] = ['[::1]', failure];
    }
    if (!error) return { port, close };
    close();
    const busy = hasCode(error, 'EADDRINUSE');
    refusal = new UserError(`Cannot listen on ${address}:${port}: ${busy ? 'it is in use' : error.message}.`, {
      hint: 'Choose another local port or address.',
    });
    if (!busy && !hasCode(error, 'EACCES')) break;
  }
  throw refusal;
}
