import type { IngressSpec, Route } from '../kube/kinds.js';
import type { KubeObject } from '../kube/object.js';
import { labelOf, LABELS } from '../render/labels.js';
import type { DeclaredUrl, LoopbackUrl } from '../render/urls.js';
import type { PushState } from './push-state.js';

export interface UrlSpec {
  host?: string;
  protocol: string;
  port: number;
  secure: boolean;
  kind: 'ingress' | 'route' | 'loopback';
  tlssecret?: string;
  /** The port of this machine, for a `loopback` URL. */
  externalport?: number;
  path: string;
}

export interface UrlItem {
  name: string;
  spec: UrlSpec;
  state: PushState;
}

function schemeOf(protocol: string | undefined, secure: boolean): string {
  const plain = protocol === 'ws' || protocol === 'wss' ? 'ws' : 'http';
  return secure ? `${plain}s` : plain;
}

/** @param host that of an Ingress, if it is known */
export function declaredSpec(
  { endpoint, settings, kind, protocol, secure, path }: DeclaredUrl,
  host?: string,
): UrlSpec {
  return {
    host: kind === 'ingress' ? host : undefined,
    protocol: schemeOf(protocol, secure),
    port: endpoint.targetPort,
    secure,
    kind,
    tlssecret: kind === 'ingress' && secure ? settings?.TLSSecret : undefined,
    path,
  };
}

export function loopbackSpec({ protocol, port, path, exposedPort }: LoopbackUrl, externalport = exposedPort): UrlSpec {
  const secure = protocol === 'https' || protocol === 'wss';
  return { host: '127.0.0.1', protocol, port, secure, kind: 'loopback', externalport, path };
}

function ingressSpec({ rules: [rule] = [], tls: [tls] = [] }: IngressSpec): UrlSpec {
  const [route] = rule?.http?.paths ?? [];
  return {
    host: rule?.host,
    protocol: schemeOf('http', !!tls),
    port: route?.backend.service?.port?.number ?? 0,
    secure: !!tls,
    kind: 'ingress',
    tlssecret: tls?.secretName,
    path: route?.path ?? '/',
  };
}

/** A Route with a subdomain has its host only in the status. */
export function routeHost({ spec, status }: Route): string | undefined {
  return spec?.host || status?.ingress?.[0]?.host;
}

function routeSpec(route: Route): UrlSpec {
  const { path = '/', port, tls } = route.spec ?? {};
  return {
    host: routeHost(route),
    protocol: schemeOf('http', !!tls),
    port: Number(port?.targetPort) || 0,
    secure: !!tls,
    kind: 'route',
    path,
  };
}

export function pushedUrl(object: KubeObject): { name: string; spec: UrlSpec } {
  const spec = object.kind === 'Ingress' ? ingressSpec(object.spec ?? {}) : routeSpec(object as Route);
  return { name: labelOf(object, LABELS.url) ?? object.metadata.name, spec };
}

/** What to open in a browser, once the platform has chosen its part of it. */
export function urlAddress({ spec }: Pick<UrlItem, 'spec'>): string | undefined {
  const { protocol, host, kind, externalport, path } = spec;
  if (!host || (kind === 'loopback' && !externalport)) return undefined;
  return `${protocol}://${host}${externalport ? `:${externalport}` : ''}${path === '/' ? '' : path}`;
}

export type AddressedUrl = UrlItem & { address?: string };

/** Adds the link to show. On loopback it names `localhost`, like those of a push and a watch. */
export function withAddress(url: UrlItem): AddressedUrl {
  const spec = url.spec.kind === 'loopback' ? { ...url.spec, host: 'localhost' } : url.spec;
  return { ...url, address: urlAddress({ spec }) };
}
