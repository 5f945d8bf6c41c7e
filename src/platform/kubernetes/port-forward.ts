import { Duplex } from 'node:stream';
import { ConnectionError } from '../../base/errors.js';
import type { Api } from '../../cluster/api.js';
import { openSocket, socketWriter, type ClusterSocket } from '../../cluster/socket.js';
import type { ConnectOptions } from '../platform.js';
import { SpareTunnels } from './spare-tunnels.js';
import { dataFrames, FrameReader, openStreams, STREAM } from './spdy.js';

const DATA_CHANNEL = 0;
// The pod cannot be told of a half-close. After our side ends, the response counts as complete after this much idle time.
const LINGER_MS = 3_000;

/** What a message from the pod holds. */
interface Received {
  data: Buffer;
  isError: boolean;
  /** The pod has closed the connection. */
  isLast?: boolean;
}

/** How one protocol puts a connection's bytes on a socket. */
interface Framing {
  send(parts: Buffer[]): Promise<void>;
  read(message: Buffer): Iterable<Received>;
}

function connectionOver(socket: ClusterSocket, port: number, framing: Framing): Duplex {
  let linger: NodeJS.Timeout | undefined;
  let unread = false;
  const connection = new Duplex({
    ...socketWriter((parts) => framing.send(parts)),
    read() {
      unread = false;
      socket.resume();
    },
    final(done) {
      // On a slow link the system may still hold megabytes of the request, which closing the socket would discard.
      socket.afterDelivery(() => (linger = setTimeout(() => (unread ? linger?.refresh() : socket.close()), LINGER_MS)));
      done();
    },
    destroy(error, done) {
      socket.close();
      done(error);
    },
  });
  connection.on('error', () => undefined).on('end', () => connection.end());

  socket.start({
    onMessage(message) {
      for (const { data, isError, isLast } of framing.read(message)) {
        if (data.length > 0 && isError) {
          return socket.close(new ConnectionError(`Port ${port} of the pod does not answer: ${data.toString()}`));
        }
        if (data.length > 0) {
          linger?.refresh();
          unread = !connection.push(data);
          if (unread) socket.pause();
        }
        if (isLast) return socket.close();
      }
    },
    onEnd(error) {
      clearTimeout(linger);
      if (error && connection.readableLength === 0) connection.destroy(error);
      else connection.push(null);
    },
  });
  return connection;
}

/** Every server takes this protocol. It connects to the port as soon as the socket opens. */
async function connectDirectly(api: Api, podPath: string, port: number): Promise<Duplex> {
  const request = { path: `${podPath}/portforward`, query: { ports: port }, protocols: ['v4.channel.k8s.io'] };
  const socket = await openSocket(api, request);
  const announced = new Set<number | undefined>();
  return connectionOver(socket, port, {
    send: (parts) => socket.send(DATA_CHANNEL, parts),
    read(message) {
      // Each channel opens with the port's number, in two bytes.
      const data = message.subarray(announced.has(message[0]) ? 1 : 3);
      announced.add(message[0]);
      return [{ data, isError: message[0] !== DATA_CHANNEL }];
    },
  });
}

/** Needs no round trip: the first bytes follow the request for the port at once. */
function connectThroughTunnel(tunnel: ClusterSocket, port: number): Duplex {
  const reader = new FrameReader();
  const ended = new Set<number>();
  const connection = connectionOver(tunnel, port, {
    send: (parts) => tunnel.send(undefined, parts.flatMap(dataFrames)),
    *read(message) {
      for (const { stream, data, isLast } of reader.read(message)) {
        if (isLast) ended.add(stream);
        // An error may follow the end of the data.
        yield { data, isError: stream === STREAM.error, isLast: ended.has(STREAM.data) && ended.has(STREAM.error) };
      }
    },
  });
  tunnel.signal(undefined, openStreams(port));
  return connection;
}

/** Connections to the ports of a cluster's pods. */
export class PodPorts {
  private readonly spares = new Map<string, SpareTunnels>();

  constructor(private readonly api: Api) {}

  async connect(
    pod: { uid: string; path: string },
    port: number,
    { expectMore }: ConnectOptions = {},
  ): Promise<Duplex> {
    if (expectMore && !this.spares.has(pod.uid)) this.spares.set(pod.uid, new SpareTunnels(this.api, pod.path));
    const tunnel = expectMore && this.spares.get(pod.uid)?.take();
    return tunnel ? connectThroughTunnel(tunnel, port) : connectDirectly(this.api, pod.path, port);
  }
}
