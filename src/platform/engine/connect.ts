import { once } from 'node:events';
import { Duplex } from 'node:stream';
import { text } from 'node:stream/consumers';
import { ConnectionError, UserError } from '../../base/errors.js';
import { connectToLoopback } from '../hosted/sockets.js';
import type { PodRecord } from '../hosted/store.js';
import type { ExecStream } from '../platform.js';
import relayScript from './relay.sh?text';

type Exec = (pod: PodRecord, container: string, argv: string[]) => ExecStream;

/** Where a port is bound: on the pod's address, or only on this loopback address. */
type Binding = 'outside' | '127.0.0.1' | '::1';

const LISTENING = '0A';

/** Parses `/proc/net/tcp` and `tcp6`, in which addresses are hexadecimal words in the machine's byte order. */
export function findBinding(socketTables: string, port: number): Binding | undefined {
  const bindings = socketTables.split('\n').flatMap((line): Binding[] => {
    const [, local = '', , state] = line.trim().split(/\s+/);
    const [address = '', hexPort = ''] = local.split(':');
    if (state !== LISTENING || parseInt(hexPort, 16) !== port) return [];
    if (/^(0{16}(FFFF0000|0000FFFF))?(0100007F|7F000001)$/.test(address)) return ['127.0.0.1'];
    return /^0{24}(01000000|00000001)$/.test(address) ? ['::1'] : ['outside'];
  });
  return bindings.includes('outside') ? 'outside' : bindings[0];
}

/**
 * Connects to a pod's ports. A published port forwards to the pod's own address, so it cannot reach a server on the
 * pod's loopback, such as most debuggers. Those are relayed through a program that the image already has.
 */
export class Connector {
  /** An entry is dropped when a connection receives no data, since the server may have restarted on another address. */
  private readonly bindings = new Map<string, Binding>();

  constructor(private readonly exec: Exec) {}

  async connect(pod: PodRecord, port: number): Promise<Duplex> {
    const key = `${pod.uid}:${port}`;
    const binding = this.bindings.get(key) ?? (await this.lookUp(pod, port));
    const published = pod.ports.find(({ containerPort }) => containerPort === port)?.hostPort;
    this.bindings.delete(key);
    if (binding !== 'outside' || !published) return this.relay(pod, binding === '::1' ? binding : '127.0.0.1', port);

    const socket = await connectToLoopback(published, port);
    this.bindings.set(key, binding);
    // A proxy of the engine's accepts a connection that the pod refuses, and then ends it.
    const forgetIfSilent = (): unknown => socket.bytesRead || this.bindings.delete(key);
    return socket.once('end', forgetIfSilent).once('close', forgetIfSilent);
  }

  private async lookUp(pod: PodRecord, port: number): Promise<Binding> {
    const stream = this.exec(pod, pod.containers[0] ?? '', ['cat', '/proc/net/tcp', '/proc/net/tcp6']);
    stream.stdin.end();
    stream.stderr.resume();
    const tables = await text(stream.stdout);
    // An image without `cat` has no relay program either, so try the published port.
    const binding = tables.includes('local_address') ? findBinding(tables, port) : 'outside';
    if (!binding) throw new ConnectionError(`Nothing listens on port ${port} of the pod.`);
    return binding;
  }

  private async relay(pod: PodRecord, host: string, port: number): Promise<Duplex> {
    for (const container of pod.containers) {
      const stream = this.exec(pod, container, ['sh', '-c', relayScript, 'odo-relay', host, String(port)]);
      const found = once(stream.stderr, 'data').then(([first]) => String(first).startsWith('relaying'));
      if (await Promise.race([found, stream.exited.then(() => false)]).catch(() => false)) return asConnection(stream);
      stream.close();
    }
    throw new UserError(
      `Port ${port} is open only on the container's loopback, and the image has no program to relay it.`,
      {
        hint: 'Have the server listen on 0.0.0.0, or use an image that has socat, node, python3, nc or bash.',
      },
    );
  }
}

function asConnection(stream: ExecStream): Duplex {
  const { stdin, stdout } = stream;
  const connection = new Duplex({
    read: () => stdout.resume(),
    write: (chunk: Buffer, _encoding, done) => stdin.write(chunk, () => done()),
    final: (done) => stdin.end(() => done()),
    destroy(error, done) {
      stream.close();
      done(error);
    },
  });
  stream.stderr.resume();
  stdout.on('data', (chunk) => connection.push(chunk) || stdout.pause()).on('end', () => connection.push(null));
  return connection;
}
