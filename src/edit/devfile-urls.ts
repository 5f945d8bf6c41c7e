import { readIfPresent, writeAtomically } from '../base/files.js';
import type { YamlEditor } from '../base/yaml-edit.js';
import type { Component, UrlSettings } from '../component/component.js';
import { updateSettings } from '../component/settings.js';
import { editDevfile } from '../devfile/edit.js';
import { ignoreLocalState } from '../load/component.js';
import { UserError } from '../base/errors.js';
import { type Endpoint, MAX_ENDPOINT_NAME_LENGTH, PROTOCOLS } from '../devfile/model.js';
import { lastingContainers } from '../render/pod-groups.js';
import { declaredUrls } from '../render/urls.js';
import { pathOf, type PlacedEndpoint, protocolOf, type UrlRequest, urlSettings } from './url-request.js';
import type { NewUrl } from './editor.js';

function endpointsPath(container: string): string[] {
  return ['components', container, 'container', 'endpoints'];
}

/** The name of an endpoint made for a URL whose own name is too long for one. */
function standInName(port: number): string {
  return `port-${port}`;
}

/** A URL lives in two files. Both change, or neither. */
function saveUrls(component: Component, entries: UrlSettings[], edit?: (editor: YamlEditor) => void): void {
  const original = edit && readIfPresent(component.devfilePath);
  if (edit) editDevfile(component, edit);
  try {
    updateSettings(component.folder, { Url: entries.length > 0 ? entries : undefined });
  } catch (error) {
    if (original) writeAtomically(component.devfilePath, original);
    throw error;
  }
  ignoreLocalState(component.folder);
}

type Traits = Pick<Endpoint, 'secure' | 'path' | 'protocol'>;

/** Only what differs from the endpoint, so that an inherited one needs no override. */
function differences(endpoint: Endpoint, { secure, path, protocol }: Traits): Traits {
  return {
    ...(secure !== undefined && secure !== !!endpoint.secure && { secure }),
    ...(path && path !== (endpoint.path ?? '/') && { path }),
    ...(protocol && protocol !== (endpoint.protocol ?? 'http') && { protocol }),
  };
}

function traitsOf({ Secure, Path, Protocol }: UrlSettings): Traits {
  return { secure: Secure, path: Path, protocol: PROTOCOLS.find((each) => each === Protocol) };
}

function withTraits(entry: UrlSettings, { secure, path, protocol }: Traits): UrlSettings {
  return { ...entry, Secure: secure, Path: path, Protocol: protocol };
}

/** Keeps a URL as it is while the endpoint that it shares changes. */
function pinned(entry: UrlSettings, endpoint: Endpoint, changes: Traits): UrlSettings {
  const { secure = !!endpoint.secure, path = endpoint.path ?? '/', protocol = endpoint.protocol } = traitsOf(entry);
  return withTraits(entry, differences({ ...endpoint, ...changes }, { secure, path, protocol: protocol ?? 'http' }));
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

/** The URL that has the endpoint's name changes the endpoint. Any other keeps its differences to itself. */
function saveOnEndpoint(component: Component, request: UrlRequest, entry: UrlSettings, endpoint: PlacedEndpoint): void {
  const isOwn = endpoint.name === entry.Name;
  const entries = component.settings.Url ?? [];
  const replaced = entries.find(({ Name }) => Name === entry.Name);
  // A stored port means that the endpoint existed before the URL, so deleting the URL keeps it.
  if (!replaced || replaced.Port || !isOwn) entry.Port = endpoint.targetPort;
  // The name alone, such as `http`, would give every component the same host.
  if (request.host && !request.name && (isOwn || replaced?.UniqueHost)) entry.UniqueHost = true;

  const earlier = replaced && traitsOf(replaced);
  const traits = differences(endpoint, {
    secure: request.secure,
    path: pathOf(request) ?? earlier?.path,
    protocol: protocolOf(request) ?? earlier?.protocol,
  });
  const { exposure = 'public' } = endpoint;
  const changes = Object.entries({
    ...(isOwn && exposure !== 'public' && { exposure: 'public' }),
    ...(!isOwn && exposure === 'none' && { exposure: 'internal' }),
    ...(isOwn && traits),
  });
  const others = entries
    .filter((other) => other !== replaced)
    .map((other) => {
      const isShared = declaredUrls(component).some(
        (url) => url.settings === other && url.endpoint.name === endpoint.name,
      );
      return isOwn && isShared ? pinned(other, endpoint, traits) : other;
    });
  const path = [...endpointsPath(endpoint.container), endpoint.name];
  const edit = (editor: YamlEditor): void => changes.forEach(([field, value]) => editor.set([...path, field], value));
  saveUrls(component, [...others, isOwn ? entry : withTraits(entry, traits)], changes.length > 0 ? edit : undefined);
}

export function saveUrl(component: Component, request: UrlRequest, { name, port, endpoint }: NewUrl): void {
  const entry = urlSettings(name, request);
  if (endpoint) return saveOnEndpoint(component, request, entry, endpoint);
  const added = newEndpoint(name, port, request);
  if (added.name !== name) entry.Port = port;
  const container = request.container ?? lastingContainers(component.devfile)[0]?.name ?? '';
  const others = (component.settings.Url ?? []).filter(({ Name }) => Name !== name);
  saveUrls(component, [...others, entry], (editor) => editor.append(endpointsPath(container), added));
}

export function removeUrl(component: Component, name: string): void {
  const entries = (component.settings.Url ?? []).filter(({ Name }) => Name !== name);
  const urls = declaredUrls(component);
  const url = urls.find((each) => each.name === name);
  if (!url) return saveUrls(component, entries);

  const { endpoint, settings } = url;
  const path = [...endpointsPath(endpoint.container), endpoint.name];
  const remove = (editor: YamlEditor): void => editor.remove(path);
  const hide = (editor: YamlEditor): void => editor.set([...path, 'exposure'], 'internal');
  const isShared = urls.some((other) => other !== url && other.endpoint.name === endpoint.name);

  if (endpoint.name !== name) {
    const isStandIn = endpoint.name === standInName(endpoint.targetPort) && endpoint.exposure === 'internal';
    return saveUrls(component, entries, isStandIn && !isShared ? remove : undefined);
  }
  if (isShared || settings?.Port) return saveUrls(component, entries, hide);
  try {
    saveUrls(component, entries, remove);
  } catch (error) {
    // A parent's endpoint can be overridden but not removed.
    if (!(error instanceof UserError)) throw error;
    saveUrls(component, entries, hide);
  }
}
