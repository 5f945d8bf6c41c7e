import { Duplex } from 'node:stream';
import { ConnectionError } from '../../base/errors.js';
import type { Api } from '../../cluster/api.js';
import { channelWriter, openSocket } from '../../cluster/socket.js';

const DATA_CHANNEL = 0;
// The protocol has no half-close. After our side ends, the response counts as complete after this much idle time.
const LINGER_MS = 3_000;

export async function connectToPort(api: Api, podPath: string, port: number): Promise<Duplex> {
  const socket = await openSocket(api, {
    path: `${podPath}/portforward`,
    query: { ports: port },
    protocols: ['v4.channel.k8s.io'],
  });
  let linger: NodeJS.Timeout | undefined;
  let ended = false;
  let unread = false;
  const connection = new Duplex({
    ...channelWriter(socket, DATA_CHANNEL),
    read() {
      unread = false;
      socket.resume();
    },
    final(done) {
      if (!ended) linger = setTimeout(() => (unread ? linger?.refresh() : socket.close()), LINGER_MS);
      done();
    },
    destroy(error, done) {
      socket.close();
      done(error);
    },
  });
  connection.on('error', () => undefined).on('end', () => connection.end());

  const announced = new Set<number | undefined>();
  socket.start({
    onMessage(message) {
      // Each channel opens with the port's number, in two bytes.
      const content = message.subarray(announced.has(message[0]) ? 1 : 3);
      announced.add(message[0]);
      if (content.length === 0) return;
      if (message[0] !== DATA_CHANNEL) {
        return socket.close(new ConnectionError(`Port ${port} of the pod does not answer: ${content.toString()}`));
      }
      linger?.refresh();
      unread = !connection.push(content);
      if (unread) socket.pause();
    },
    onEnd(error) {
      ended = true;
      clearTimeout(linger);
      if (error && connection.readableLength === 0) connection.destroy(error);
      else connection.push(null);
    },
  });
  return connection;
}
