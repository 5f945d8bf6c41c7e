import { readIfPresent, writeAtomically } from '../base/files.js';
import type { YamlEditor } from '../base/yaml-edit.js';
import type { Component, UrlSettings } from '../component/component.js';
import { updateSettings } from '../component/settings.js';
import { editDevfile } from '../devfile/edit.js';
import { ignoreLocalState } from '../load/component.js';
import { UserError } from '../base/errors.js';
import type { Endpoint } from '../devfile/model.js';
import { lastingContainers } from '../render/pod-groups.js';
import { declaredUrls } from '../render/urls.js';
import { pathOf, protocolOf, type UrlRequest, urlSettings } from './url-request.js';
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

const MAX_ENDPOINT_NAME_LENGTH = 15;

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

export function saveUrl(component: Component, request: UrlRequest, url: NewUrl): void {
  const { name, port, endpoint } = url;
  const entry = urlSettings(name, request);
  let edit: ((editor: YamlEditor) => void) | undefined;
  if (endpoint) {
    // A stored port means that the endpoint existed before the URL, so deleting the URL keeps it.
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
