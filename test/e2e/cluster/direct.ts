import { once } from 'node:events';
import net from 'node:net';
import { PassThrough, Transform } from 'node:stream';
import tls from 'node:tls';
import { Api, type ApiOptions } from '../../../src/cluster/api.js';
import { Cluster } from '../../../src/cluster/cluster.js';
import { requireTarget } from '../../../src/cluster/kubeconfig.js';
import { openKubernetes } from '../../../src/platform/kubernetes/open.js';
import { admin, startProxy, type Sandbox } from '../../support/index.js';

export const WAIT = { timeoutMs: 150_000 };

/** The platform itself, as the sandbox's user, for what no command shows: bytes, back-pressure and timing. */
export function connect(box: Sandbox, options: ApiOptions & { server?: string } = {}) {
  const { cluster: entry, user } = requireTarget({ kubeconfig: box.kubeconfig });
  const cluster = new Cluster(
    new Api({ ...entry, server: options.server ?? entry.server }, user, options),
    box.namespace,
  );
  box.defer(() => cluster.api.close());
  return { cluster, platform: openKubernetes(cluster) };
}

export function apiServerAddress() {
  const { hostname, port } = new URL(admin.config.clusters[0].cluster.server);
  return { host: hostname, port: Number(port) };
}

export async function connectThroughProxy(box: Sandbox, options: ApiOptions = {}) {
  const proxy = await startProxy(apiServerAddress());
  box.defer(() => proxy.close());
  return { proxy, ...connect(box, { ...options, server: `https://127.0.0.1:${proxy.port}` }) };
}

/** Listens on loopback until the sandbox closes. */
export async function listen(box: Sandbox, server: net.Server) {
  const sockets = new Set<net.Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  box.defer(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as net.AddressInfo).port;
}

export function splice(client: net.Socket, upstream: net.Socket, onTheWayUp: Transform = new PassThrough()) {
  client.on('close', () => upstream.destroy());
  upstream.on('error', () => client.destroy());
  client.pipe(onTheWayUp).pipe(upstream).pipe(client);
}

/** For a front on loopback that takes plain HTTP, and so can read what passes. */
export function connectToServer() {
  const ca = Buffer.from(admin.config.clusters[0].cluster['certificate-authority-data'], 'base64');
  return tls.connect({ ...apiServerAddress(), ca });
}

/** The real server as one from before Kubernetes 1.30: the offers of v5 and of SPDY never reach it. */
export async function olderServer(box: Sandbox) {
  const front = net.createServer((client) => {
    const upstream = connectToServer();
    // Plain requests may come first on the same connection.
    const withoutOffer = (bytes) =>
      Buffer.from(bytes.toString('latin1').replace(/v5.channel.k8s.io,|SPDY\/3.1\+/, ''), 'latin1');
    splice(client, upstream, new Transform({ transform: (bytes, _, done) => done(null, withoutOffer(bytes)) }));
  });
  return `http://127.0.0.1:${await listen(box, front)}`;
}

export function podSpec(container: object = {}, rest: object = {}) {
  const securityContext = {
    allowPrivilegeEscalation: false,
    capabilities: { drop: ['ALL'] },
    runAsNonRoot: true,
    seccompProfile: { type: 'RuntimeDefault' },
  };
  const main = { name: 'main', image: 'busybox', command: ['sleep', '3600'], securityContext, ...container };
  return { terminationGracePeriodSeconds: 0, containers: [main], ...rest };
}

export function deployment(name: string, container: object = {}, rest: object = {}) {
  const labels = { component: name };
  const template = { metadata: { labels }, spec: podSpec(container, rest) };
  return {
    apiVersion: 'apps/v1',
    kind: 'Deployment',
    metadata: { name },
    spec: { selector: { matchLabels: labels }, template },
  };
}

export async function textOf(stream) {
  return Buffer.concat(await stream.toArray()).toString();
}
