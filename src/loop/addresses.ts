/** Tells how to reach the application after a push has ended. */
import type { Context } from '../base/context.js';
import type { Endpoint } from '../devfile/model.js';
import { endpointsOf } from '../devfile/query.js';
import type { ConnectedComponent } from '../load/connect.js';
import { podWith } from '../objects/pods.js';
import { servedProtocol } from '../objects/served-protocol.js';
import { declaredUrls } from '../render/urls.js';
import type { Containers } from './containers.js';
import { endpointUrl, LOCALHOST } from './watch/ports.js';

const isPublic = ({ exposure = 'public' }: Endpoint): boolean => exposure === 'public';

/** The loopback addresses of a container engine or of `local`, which last after the CLI has ended. */
export async function announcePorts(
  context: Context,
  { component, platform }: ConnectedComponent,
  { pods }: Containers,
): Promise<void> {
  const endpoints = endpointsOf(component.devfile).filter(isPublic);
  const atOtherPaths = declaredUrls(component)
    .filter(({ name, endpoint, settings }) => name !== endpoint.name && settings?.Path)
    .map(({ name, endpoint, path }) => ({ ...endpoint, name, path }));
  for (const endpoint of [...endpoints, ...atOtherPaths]) {
    const pod = podWith(pods, endpoint.container);
    const port = pod && (await platform.publishedPort(pod, endpoint.targetPort));
    if (!port) continue;
    const served = await servedProtocol(endpoint.protocol, () => platform.connect(pod, endpoint.targetPort));
    const url = endpointUrl({ ...endpoint, protocol: served ?? endpoint.protocol }, LOCALHOST, port);
    context.emit({ type: 'info', text: `${endpoint.name}: ${url}` });
  }
}

/** On a cluster, a component has no address until it is given a URL. */
export async function explainAccess(context: Context, { component, platform }: ConnectedComponent): Promise<void> {
  const urls = platform.can.routeByHost ? declaredUrls(component) : [];
  const ports = [...new Set(urls.map(({ endpoint }) => endpoint.targetPort))];
  if (ports.length === 0 || urls.some(({ kind }) => kind === 'ingress')) return;
  const { readRoutes } = await import('../objects/read.js');
  if (await readRoutes(platform, component)) return;
  const create = `odo url create${ports.length > 1 ? ` --port ${ports[0]}` : ''} --host DOMAIN --now`;
  context.emit({
    type: 'info',
    text: `To reach the app, run \`odo watch\`, which forwards port ${ports[0]} to localhost, or give it a URL with \`${create}\``,
  });
}
