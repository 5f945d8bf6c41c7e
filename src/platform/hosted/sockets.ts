import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { ConnectionError, messageOf } from '../../base/errors.js';

/** @param port the pod's port, used only in the error message */
export async function connectToLoopback(hostPort: number, port: number, hosts = ['127.0.0.1']): Promise<Socket> {
  let cause: unknown;
  for (const host of hosts) {
    const socket = connect({ host, port: hostPort, allowHalfOpen: true, noDelay: true });
    try {
      await once(socket, 'connect');
      return socket;
    } catch (error) {
      cause ??= error;
    }
  }
  throw new ConnectionError(`Nothing answers on port ${port} of the pod: ${messageOf(cause)}`, { cause });
}
