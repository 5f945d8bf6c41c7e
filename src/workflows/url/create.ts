import { UserError } from '../../base/errors.js';
import { fitName } from '../../base/names.js';
import type { YamlEditor } from '../../base/yaml-edit.js';
import type { Component, UrlSettings } from '../../component/component.js';
import { putS2iItem } from '../../component/s2i-config.js';
import type { Endpoint } from '../../devfile/model.js';
import { lastingContainers } from '../../render/pod-groups.js';
import { declaredUrls, toLoopbackUrl } from '../../render/urls.js';
import { readRoutes } from '../../objects/read.js';
import { namedPlatform, openPlatform } from '../../load/connect.js';
import { openComponent } from '../../load/component.js';
import { type Context, warn } from '../../base/context.js';
import { loadComponent } from '../../load/component.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { declaredSpec, loopbackSpec, urlItem, type UrlItem } from '../../objects/url-item.js';
import { listUrls } from '../../objects/urls.js';
import {
  checkContainer,
  checkExposedPort,
  checkRequest,
  locatePort,
  pathOf,
  type PlacedEndpoint,
  protocolOf,
  type UrlRequest,
} from '../../edit/url-request.js';
import { endpointsPath, saveUrls, standInName } from '../../edit/devfile-urls.js';
import { CAPABILITIES } from '../../platform/capabilities.js';

const MAX_ENDPOINT_NAME_LENGTH = 15;

/** Whether the URL will be a loopback one. A host means an Ingress, for which no cluster has to be asked. */
async function checkPlatform(context: Context, component: Component, request: UrlRequest): Promise<boolean> {
  const name = namedPlatform(context, component);
  if (request.host) return !!name && !CAPABILITIES[name].routeByHost;
  const platform = await openPlatform(context, { component });
  if (!platform.can.routeByHost) return true;
  if (await readRoutes(platform, component)) return false;
  throw new UserError('This cluster has no Routes that you may use, so the URL is an Ingress, which needs a host.', {
    hint: "Add --host with the cluster's domain, such as apps.example.com or 192.168.49.2.nip.io.",
  });
}

function chooseName(component: Component, request: UrlRequest, port: number, endpoint?: Endpoint): string {
  const urls = declaredUrls(component).filter(({ settings }) => settings);
  const name = request.name ?? (component.s2i ? undefined : endpoint?.name) ?? fitName(`${component.name}-${port}`);
  const taken = urls.find((url) => url.name === name || (!request.name && url.endpoint.targetPort === port));
  if (!taken) return name;
  if (request.force) return taken.name;
  throw new UserError(`The component has a URL "${taken.name}" already, for port ${taken.endpoint.targetPort}.`, {
    hint: 'Give the new one another name, or add --force to replace it.',
  });
}

/** Only what differs, so that an inherited endpoint needs no override. */
function endpointChanges(endpoint: Endpoint, name: string, request: UrlRequest): Partial<Endpoint> {
  const [path, protocol] = [pathOf(request), protocolOf(request)];
  const { exposure = 'public' } = endpoint;
  const isOwn = endpoint.name === name;
  return {
    ...(isOwn && exposure !== 'public' && { exposure: 'public' }),
    ...(!isOwn && exposure === 'none' && { exposure: 'internal' }),
    ...(isOwn && (request.secure ?? !!endpoint.secure) !== !!endpoint.secure && { secure: request.secure }),
    ...(path && path !== (endpoint.path ?? '/') && { path }),
    ...(protocol && protocol !== (endpoint.protocol ?? 'http') && { protocol }),
  };
}

function newEndpoint(name: string, port: number, request: UrlRequest): Endpoint {
  const fits = name.length <= MAX_ENDPOINT_NAME_LENGTH;
  return {
    name: fits ? name : standInName(port),
    targetPort: port,
    exposure: fits ? 'public' : 'internal',
    protocol: protocolOf(request) ?? 'http',
    path: pathOf(request) ?? '/',
    secure: request.secure ?? false,
  };
}

function entryOf(name: string, request: UrlRequest): UrlSettings {
  const { host, tlsSecret, ingressClass, exposedPort } = request;
  const ingress = { Host: host, TLSSecret: tlsSecret, Kind: 'ingress', IngressClass: ingressClass };
  return { Name: name, ...(host ? ingress : { Kind: 'route' }), ExposedPort: exposedPort };
}

function saveUrl(
  component: Component,
  request: UrlRequest,
  url: { name: string; port: number; endpoint?: PlacedEndpoint },
): void {
  const { name, port, endpoint } = url;
  const entry = entryOf(name, request);
  let edit: ((editor: YamlEditor) => void) | undefined;
  if (endpoint) {
    // The port tells that the endpoint was there first, and so outlives the URL.
    const replaced = component.settings.Url?.find(({ Name }) => Name === name);
    if (!replaced || replaced.Port || endpoint.name !== name) entry.Port = port;
    if (endpoint.name !== name && request.secure) entry.Secure = true;
    const changes = Object.entries(endpointChanges(endpoint, name, request));
    const path = [...endpointsPath(endpoint.container), endpoint.name];
    if (changes.length > 0) edit = (editor) => changes.forEach(([field, value]) => editor.set([...path, field], value));
  } else {
    const added = newEndpoint(name, port, request);
    if (added.name !== name) entry.Port = port;
    const container = request.container ?? lastingContainers(component.devfile)[0]?.name ?? '';
    edit = (editor) => editor.append(endpointsPath(container), added);
  }
  const others = (component.settings.Url ?? []).filter(({ Name }) => Name !== name);
  saveUrls(component, [...others, entry], edit);
}

/** Adds a URL to the component's files. Without `now`, the item is odo's, whose `host` is the bare domain. */
export async function createUrl(
  context: Context,
  query: NamedQuery,
  request: UrlRequest & { now?: boolean },
): Promise<UrlItem> {
  checkRequest(request);
  const component = await loadNamedComponent(context, query);
  checkContainer(component, request.container);
  const { port, endpoint } = locatePort(component, request);
  const name = chooseName(component, request, port, endpoint);
  checkExposedPort(component, { name, port, exposedPort: request.exposedPort });
  const isLoopback = await checkPlatform(context, component, request);
  if (isLoopback && (request.host ?? request.secure)) {
    warn(context, '--host and --secure take effect on a cluster. Here the URL is a plain one on 127.0.0.1.');
  }
  if (!isLoopback && request.exposedPort) {
    warn(context, '--exposed-port takes effect on Podman, Docker and local, not on a cluster.');
  }
  if (component.s2i) {
    const item = { ...entryOf(name, request), Port: port, Secure: request.secure, Path: pathOf(request) };
    putS2iItem(component.folder, 'Url', item);
  } else {
    saveUrl(component, request, { name, port, endpoint });
  }

  const quiet = { ...context, emit: () => undefined };
  const again = { ...query, context: component.folder };
  if (request.now) {
    await pushAgain(context, component);
    const pushed = await openComponent(quiet, again);
    const item = (await listUrls(pushed.component, pushed.platform)).find(({ metadata }) => metadata.name === name);
    if (item) return item;
  }
  const url = declaredUrls(await loadComponent(quiet, again)).find((each) => each.name === name);
  if (!url) throw new Error(`the URL ${name} was saved but is not declared`);
  const spec = isLoopback ? loopbackSpec(toLoopbackUrl(url)) : { ...declaredSpec(url), host: request.host };
  return urlItem(name, spec, 'Not Pushed');
}
