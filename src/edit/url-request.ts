import { UserError } from '../base/errors.js';
import { checkDnsLabel, isDebugEndpoint, fitName } from '../base/names.js';
import type { Component, UrlSettings } from '../component/component.js';
import { type Endpoint, PROTOCOLS } from '../devfile/model.js';
import { endpointsOf } from '../devfile/query.js';
import { declaredUrls, toLoopbackUrl } from '../render/urls.js';

export interface UrlRequest {
  name?: string;
  port?: number;
  /** The port of this machine, where the URL is a loopback one. */
  exposedPort?: number;
  host?: string;
  secure?: boolean;
  tlsSecret?: string;
  ingress?: boolean;
  ingressClass?: string;
  path?: string;
  protocol?: string;
  container?: string;
  /** Replaces a URL of the same name. */
  force?: boolean;
}

export type PlacedEndpoint = Endpoint & { container: string };

const DOMAIN = /^(?=.{1,253}$)[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?(\.[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?)*$/;

export function protocolOf({ protocol }: UrlRequest): Endpoint['protocol'] {
  if (protocol === undefined) return undefined;
  const known = PROTOCOLS.find((each) => each === protocol.toLowerCase());
  if (known) return known;
  throw new UserError(`"${protocol}" is not a protocol of an endpoint.`, {
    hint: `Use one of ${PROTOCOLS.join(', ')}.`,
  });
}

export function pathOf({ path }: UrlRequest): string | undefined {
  if (path === undefined) return undefined;
  if (!/[\s?#]|\/\/|(^|\/)\.\.?(\/|$)/.test(path)) return path.startsWith('/') ? path : `/${path}`;
  throw new UserError(`"${path}" is not a valid URL path.`, {
    hint: 'Use one such as /api/v1, with no space, query, "//" or "..".',
  });
}

export function checkUrlRequest(request: UrlRequest): void {
  const { exposedPort = 1 } = request;
  if (exposedPort < 1 || exposedPort > 65535) {
    throw new UserError(`${exposedPort} is not a port.`, { hint: 'Give --exposed-port a number from 1 to 65535.' });
  }
  const { name, port, host, secure, tlsSecret, ingress, ingressClass } = request;
  const protocol = protocolOf(request);
  pathOf(request);
  if (name !== undefined) checkDnsLabel(name, 'URL name');
  if (port !== undefined && (port < 1 || port > 65535)) {
    throw new UserError(`${port} is not a port.`, {
      hint: 'Give the port that the application listens on, from 1 to 65535.',
    });
  }
  if (host !== undefined && !DOMAIN.test(host)) {
    throw new UserError(`"${host}" is not a domain.`, {
      hint: 'Give one in lower case with no scheme or port, such as apps.example.com or 192.168.49.2.nip.io.',
    });
  }
  for (const [what, value] of Object.entries({ Secret: tlsSecret, 'ingress class': ingressClass })) {
    if (value !== undefined && !DOMAIN.test(value)) throw new UserError(`"${value}" is not a valid name of a ${what}.`);
  }
  if (!host && (ingress || tlsSecret || ingressClass)) {
    throw new UserError('An Ingress needs a host.', {
      hint: "Add --host with the cluster's domain, such as apps.example.com.",
    });
  }
  if (tlsSecret && !secure && protocol !== 'https' && protocol !== 'wss') {
    throw new UserError('--tls-secret is for a secure URL.', { hint: 'Add --secure.' });
  }
}

/** Container ports and host ports must map one to one. */
export function checkExposedPort(
  component: Component,
  url: { name: string; port: number; exposedPort?: number },
): void {
  if (!url.exposedPort) return;
  const others = declaredUrls(component)
    .map(toLoopbackUrl)
    .filter(({ name, exposedPort }) => name !== url.name && exposedPort);
  const clash = others.find(({ port, exposedPort }) => (port === url.port) !== (exposedPort === url.exposedPort));
  if (!clash) return;
  throw new UserError(`The URL "${clash.name}" exposes port ${clash.port} as ${clash.exposedPort} already.`, {
    hint: 'Choose other ports, or delete that URL.',
  });
}

function onlyPort(endpoints: Endpoint[]): number {
  const exposed = endpoints.filter((endpoint) => endpoint.exposure !== 'none' && !isDebugEndpoint(endpoint));
  const [port, ...others] = new Set(exposed.map(({ targetPort }) => targetPort));
  if (port !== undefined && others.length === 0) return port;
  const fault = port === undefined ? 'exposes no port' : `exposes several ports: ${[port, ...others].join(', ')}`;
  throw new UserError(`The component ${fault}.`, { hint: 'Name one with --port.' });
}

/** The port that a request means, and the endpoint that is on it already. */
export function locatePort(component: Component, request: UrlRequest): { port: number; endpoint?: PlacedEndpoint } {
  const all = endpointsOf(component.devfile);
  const own = all.filter(({ container }) => container === (request.container ?? container));
  const named = all.find(({ name }) => name === request.name);
  const replaced = component.settings.Url?.find(({ Name }) => Name === request.name);
  const port = request.port ?? named?.targetPort ?? replaced?.Port ?? onlyPort(own);
  const position = (endpoint: PlacedEndpoint): ReturnType<Component['locate']> =>
    component.locate(['components', endpoint.container, 'container', 'endpoints', endpoint.name]);

  if (named && named.targetPort !== port) {
    throw new UserError(`"${named.name}" is the name of the endpoint on port ${named.targetPort}.`, {
      position: position(named),
      hint: 'Choose another name.',
    });
  }
  const endpoint = named ?? [...own, ...all].find(({ targetPort }) => targetPort === port);
  if (endpoint && !own.includes(endpoint)) {
    throw new UserError(`Port ${port} belongs to the container "${endpoint.container}".`, {
      position: position(endpoint),
      hint: 'Choose another port, or leave out --container.',
    });
  }
  return { port, endpoint };
}

export function urlSettings(name: string, request: UrlRequest): UrlSettings {
  const { host, tlsSecret, ingressClass, exposedPort } = request;
  const ingress = { Host: host, TLSSecret: tlsSecret, Kind: 'ingress', IngressClass: ingressClass };
  return { Name: name, ...(host ? ingress : { Kind: 'route' }), ExposedPort: exposedPort };
}

export function chooseUrlName(component: Component, request: UrlRequest, port: number, suggested?: string): string {
  const urls = declaredUrls(component).filter(({ settings }) => settings);
  const name = request.name ?? suggested ?? fitName(`${component.name}-${port}`);
  const taken = urls.find((url) => url.name === name || (!request.name && url.endpoint.targetPort === port));
  if (!taken) return name;
  if (request.force) return taken.name;
  throw new UserError(`The component has a URL "${taken.name}" already, for port ${taken.endpoint.targetPort}.`, {
    hint: 'Give the new one another name, or add --force to replace it.',
  });
}

export function urlNames(component: Component): string[] {
  const entries = (component.settings.Url ?? []).map(({ Name }) => Name);
  return [...new Set([...declaredUrls(component).map(({ name }) => name), ...entries])];
}
