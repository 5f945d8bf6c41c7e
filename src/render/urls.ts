import { type KubeObject, type ObjectMeta, type ObjectType, TYPES } from '../kube/object.js';
import { fitName, isDebugEndpoint } from '../base/names.js';
import type { Component, UrlSettings } from '../component/component.js';
import type { Endpoint } from '../devfile/model.js';
import { endpointsOf } from '../devfile/query.js';
import { chooseHost, fitRouteName, type HostChoice, type HostFacts, routeSubdomain } from './hosts.js';
import type { RenderInput } from './input.js';
import { componentLabels, type ComponentIdentity, isDevObjectOf, labelOf, LABELS } from './labels.js';
import { ofType } from './names.js';

/** On a TLS Secret that odo fills with a self-signed certificate when it writes it. */
export const CERTIFICATE_HOST_ANNOTATION = 'odo.dev/self-signed-for';

/** On platforms with no Ingresses or Routes, this annotation of the Deployment lists the pushed URLs. */
export const URLS_ANNOTATION = 'odo.dev/urls';

/** An endpoint to publish, with what `.odo/env/env.yaml` says of it. */
export interface DeclaredUrl {
  name: string;
  endpoint: Endpoint & { container: string };
  settings?: UrlSettings;
  kind: 'ingress' | 'route';
  protocol: string;
  secure: boolean;
  path: string;
}

function isPublic({ exposure = 'public' }: Endpoint): boolean {
  return exposure === 'public';
}

/** The endpoint with the entry's name or, for a URL that shares an endpoint, the endpoint on its port. */
function endpointOfUrl<T extends Endpoint>({ Name, Port }: UrlSettings, endpoints: T[]): T | undefined {
  const named = endpoints.find(({ name }) => name === Name);
  if (named) return isPublic(named) ? named : undefined;
  return endpoints.find(({ targetPort, exposure }) => targetPort === Port && exposure !== 'none');
}

function declare(endpoint: DeclaredUrl['endpoint'], settings?: UrlSettings): DeclaredUrl {
  const protocol = settings?.Protocol ?? endpoint.protocol ?? 'http';
  return {
    name: settings?.Name ?? endpoint.name,
    endpoint,
    settings,
    kind: settings?.Host && settings.Kind !== 'route' ? 'ingress' : 'route',
    protocol,
    secure: !!(settings?.Secure ?? endpoint.secure) || protocol === 'https' || protocol === 'wss',
    path: `/${(settings?.Path ?? endpoint.path ?? '').replace(/^\/|[?#].*/g, '')}`,
  };
}

/** Every public web endpoint gets a URL. A debugger or database gets one only from `odo url create`. */
export function declaredUrls({
  devfile,
  settings: { Url = [] },
}: Pick<Component, 'devfile' | 'settings'>): DeclaredUrl[] {
  const endpoints = endpointsOf(devfile);
  return endpoints.flatMap((endpoint) => {
    const entries = Url.filter((entry) => endpointOfUrl(entry, endpoints) === endpoint);
    const urls = entries.map((entry) => declare(endpoint, entry));
    // A URL at another path is an addition. Any other takes the place of the endpoint's own.
    if (entries.some(({ Name, Path }) => Name === endpoint.name || Path === undefined)) return urls;
    const isWeb = endpoint.protocol !== 'tcp' && endpoint.protocol !== 'udp' && !isDebugEndpoint(endpoint);
    return isPublic(endpoint) && isWeb ? [declare(endpoint), ...urls] : urls;
  });
}

/** A URL on a container engine or `local`. Nothing terminates TLS there, so the scheme is the endpoint's. */
export interface LoopbackUrl {
  name: string;
  port: number;
  protocol: string;
  path: string;
  /** The port of this machine that the user chose. */
  exposedPort?: number;
}

export function toLoopbackUrl({ name, endpoint, protocol, path, settings }: DeclaredUrl): LoopbackUrl {
  return { name, port: endpoint.targetPort, protocol, path, exposedPort: settings?.ExposedPort };
}

/** The host port that the user chose for a container's port. */
export function exposedPortOf(component: Component, port: number): number | undefined {
  const urls = declaredUrls(component).map(toLoopbackUrl);
  return urls.find((url) => url.port === port && url.exposedPort)?.exposedPort;
}

/** odo 2 and 3 put this checksum at the end of these names. */
function adler32(text: string): string {
  let [low, high] = [1, 0];
  for (const byte of Buffer.from(text)) {
    low = (low + byte) % 65521;
    high = (high + low) % 65521;
  }
  return (high * 65536 + low).toString(16).padStart(8, '0');
}

function objectNameOf(component: ComponentIdentity, url: string, existing: readonly KubeObject[]): string {
  const current = existing.find((object) => labelOf(object, LABELS.url) === url && !isMadeByIngress(object));
  return current?.metadata.name ?? `${fitName(url, 50)}-${adler32(url + component.app + component.name)}`;
}

function metadataOf(
  { component, existing = [] }: RenderInput,
  { name, endpoint }: DeclaredUrl,
  type: ObjectType,
): ObjectMeta {
  return {
    name: objectNameOf(component, name, ofType(existing, type)),
    labels: { ...componentLabels(component, 'Dev'), [LABELS.url]: name },
    annotations: endpoint.annotation,
  };
}

/** OpenShift makes a Route for each Ingress, and copies the labels. */
export function isMadeByIngress({ metadata }: KubeObject): boolean {
  return !!metadata.ownerReferences?.some(({ kind }) => kind === TYPES.ingress.kind);
}

export function renderRoute(
  { endpoint, path, secure }: DeclaredUrl,
  metadata: ObjectMeta,
  service: string,
  facts?: HostFacts,
): KubeObject {
  const spec = {
    to: { kind: 'Service', name: service },
    port: { targetPort: endpoint.targetPort },
    path,
    tls: secure ? { termination: 'edge', insecureEdgeTerminationPolicy: 'Redirect' } : undefined,
    subdomain: routeSubdomain(metadata, facts),
  };
  return { ...TYPES.route, metadata, spec };
}

/** GKE and AWS take `ImplementationSpecific` as an exact match. Only a pattern, such as `/api/*`, needs it. */
function pathTypeOf(path: string): string {
  return /^(\/(?!\.\.?(\/|$))[\w.~-]+)*\/?$/.test(path) ? 'Prefix' : 'ImplementationSpecific';
}

function ingressSpec(
  { endpoint, settings, path, secure }: DeclaredUrl,
  service: string,
  host: string,
  secretName?: string,
): object {
  const backend = { service: { name: service, port: { number: endpoint.targetPort } } };
  return {
    ingressClassName: settings?.IngressClass,
    rules: [{ host, http: { paths: [{ path, pathType: pathTypeOf(path), backend }] } }],
    tls: secure ? [{ hosts: [host], secretName }] : undefined,
  };
}

/**
 * For the Service behind these URLs. TLS ends at an Ingress, but Traefik also speaks it to a port whose name starts with
 * `https`, as the ports of the registry's stacks do. Whoever gives Traefik a transport for the Service wants that.
 */
export function withPlainBackend(
  annotations: Record<string, string> | undefined,
  urls: readonly DeclaredUrl[],
): Record<string, string> | undefined {
  const prefix = 'traefik.ingress.kubernetes.io/service';
  const isMistaken = urls.some(({ kind, endpoint }) => kind === 'ingress' && endpoint.name.startsWith('https'));
  if (!isMistaken || annotations?.[`${prefix}.serverstransport`]) return annotations;
  return { [`${prefix}.serversscheme`]: 'http', ...annotations };
}

/** The host of a URL that is an Ingress. */
export function devHostOf(component: ComponentIdentity, url: DeclaredUrl, facts: HostFacts = {}): HostChoice {
  const { name, path, settings } = url;
  const own = facts.ingresses?.filter((ingress) => isDevObjectOf(ingress, component)) ?? [];
  const objectName = objectNameOf(component, name, own);
  const [domain, isGeneric] = [settings?.Host ?? '', !!settings?.UniqueHost];
  return chooseHost({ component, mode: 'Dev', objectName, label: name, domain, path, isGeneric }, facts);
}

/** The Ingress, after the Secret for its certificate if odo is to make one. */
export function renderIngress(
  url: DeclaredUrl,
  own: ObjectMeta,
  service: string,
  { host, annotations: notes }: HostChoice,
): KubeObject[] {
  const { settings, secure } = url;
  const metadata = notes ? { ...own, annotations: { ...own.annotations, ...notes } } : own;
  const secretName = settings?.TLSSecret || `${metadata.name}-tls`;
  const ingress = { ...TYPES.ingress, metadata, spec: ingressSpec(url, service, host, secretName) };
  if (!secure || settings?.TLSSecret) return [ingress];
  const certificate = { ...own, name: secretName, annotations: { [CERTIFICATE_HOST_ANNOTATION]: host } };
  return [{ ...TYPES.secret, metadata: certificate, type: 'kubernetes.io/tls' }, ingress];
}

/** Without Routes, an endpoint that was given no host has no URL. */
export function renderUrl(input: RenderInput, url: DeclaredUrl, service: string): KubeObject[] {
  if (!input.onCluster) return [];
  if (url.kind === 'ingress') {
    const host = devHostOf(input.component, url, input.hosts);
    return renderIngress(url, metadataOf(input, url, TYPES.ingress), service, host);
  }
  if (!input.servesRoutes) return [];
  const metadata = metadataOf(input, url, TYPES.route);
  const isPushed = ofType(input.existing ?? [], TYPES.route).some((route) => route.metadata.name === metadata.name);
  if (!isPushed) metadata.name = fitRouteName(metadata, input.hosts);
  return [renderRoute(url, metadata, service, input.hosts)];
}
