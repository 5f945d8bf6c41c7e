import { TYPES } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { type ComponentIdentity, labelOf, LABELS } from '../render/labels.js';
import { type DeclaredUrl, declaredUrls, devHostOf, isMadeByIngress, toLoopbackUrl } from '../render/urls.js';
import { readLoopbackUrls } from './annotations.js';
import { readHostFacts } from './hosts.js';
import { devPods } from './pods.js';
import { listDevObjects, readRoutes } from './read.js';
import { servedProtocol } from './served-protocol.js';
import { hasFiles } from '../load/named.js';
import { stateWithoutPlatform } from './push-state.js';
import { declaredSpec, loopbackSpec, pushedUrl, type UrlItem, type UrlSpec } from './url-item.js';

export { urlAddress, type UrlItem } from './url-item.js';

interface NamedSpec {
  name: string;
  spec: UrlSpec;
  /** The protocol that the app answers with, where the URL leads straight to it. */
  served?: string;
}

async function clusterUrls(platform: Platform, component: ComponentIdentity): Promise<NamedSpec[]> {
  const objects = await listDevObjects(platform, component, [TYPES.ingress, TYPES.route]);
  return objects
    .filter((object) => labelOf(object, LABELS.url) && !isMadeByIngress(object) && !object.metadata.deletionTimestamp)
    .map(pushedUrl);
}

async function loopbackUrls(platform: Platform, component: ComponentIdentity): Promise<NamedSpec[]> {
  const [deployments, pods] = await Promise.all([
    listDevObjects(platform, component, [TYPES.deployment]),
    devPods(platform, component),
  ]);
  const urls = deployments.flatMap((deployment) => {
    const pod = pods.find(({ labels }) => labels[LABELS.dedicatedPod] === labelOf(deployment, LABELS.dedicatedPod));
    return readLoopbackUrls(deployment).map(async (url) => {
      const served = pod && (await servedProtocol(url.protocol, () => platform.connect(pod, url.port)));
      return { name: url.name, spec: loopbackSpec(url, pod && (await platform.publishedPort(pod, url.port))), served };
    });
  });
  return Promise.all(urls);
}

async function wantedUrls(platform: Platform, component: ComponentIdentity, urls: DeclaredUrl[]): Promise<NamedSpec[]> {
  if (!platform.can.routeByHost) return urls.map((url) => ({ name: url.name, spec: loopbackSpec(toLoopbackUrl(url)) }));
  // Without Routes, an endpoint that nobody has given a host is no URL.
  const listsAll = urls.every(({ settings }) => settings) || !!(await readRoutes(platform, component));
  const hosts = await readHostFacts(platform, urls);
  return urls
    .filter(({ settings }) => listsAll || settings)
    .map((url) => ({ name: url.name, spec: declaredSpec(url, devHostOf(component, url, hosts).host) }));
}

/** A unique host names the namespace, which only the platform may know. */
function urlWithoutPlatform(component: Component, url: DeclaredUrl): UrlItem {
  const namespace = component.project;
  const host = url.settings?.UniqueHost && !namespace ? undefined : devHostOf(component, url, { namespace }).host;
  return { name: url.name, spec: declaredSpec(url, host), state: stateWithoutPlatform(component) };
}

/** Ignores the fields that the files leave for the platform to choose. */
function isSame(wanted: UrlSpec, pushed: UrlSpec): boolean {
  const fields = ['host', 'port', 'secure', 'kind', 'tlssecret', 'externalport', 'path'] as const;
  return fields.every((field) => wanted[field] === undefined || wanted[field] === pushed[field]);
}

/** The URLs of the files and of the platform. With a bare identity, those of the platform alone. */
export async function listUrls(
  component: Component | ComponentIdentity,
  platform: Platform | undefined,
): Promise<UrlItem[]> {
  const local = 'devfile' in component && hasFiles(component) ? component : undefined;
  const declared = local ? declaredUrls(local) : [];
  if (!platform) return local ? declared.map((url) => urlWithoutPlatform(local, url)) : [];
  const [wanted, pushed] = await Promise.all([
    wantedUrls(platform, component, declared),
    platform.can.routeByHost ? clusterUrls(platform, component) : loopbackUrls(platform, component),
  ]);
  return compareUrls(wanted, pushed, !!local);
}

function asServed({ spec, served = spec.protocol }: NamedSpec): Partial<UrlSpec> {
  return served === spec.protocol ? {} : { protocol: served, secure: false };
}

/** Gives each URL its state. Without the files, a pushed URL cannot be called locally deleted. */
export function compareUrls(wanted: NamedSpec[], pushed: NamedSpec[], isLocal: boolean): UrlItem[] {
  const items = wanted.map(({ name, spec }): UrlItem => {
    const match = pushed.find((url) => url.name === name && isSame(spec, url.spec));
    if (!match) return { name, spec, state: 'Not Pushed' };
    return { name, spec: { ...match.spec, protocol: spec.protocol, ...asServed(match) }, state: 'Pushed' };
  });
  const others = pushed.filter((url) => !wanted.some(({ name }) => name === url.name));
  const state = isLocal ? 'Locally Deleted' : 'Pushed';
  items.push(...others.map((url): UrlItem => ({ name: url.name, spec: { ...url.spec, ...asServed(url) }, state })));
  return items.sort((a, b) => a.name.localeCompare(b.name));
}
