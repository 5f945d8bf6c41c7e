import { list, type Envelope, NO_TIMESTAMP, envelope, named } from './envelope.js';
import type { ConfigView, ContainerSettings } from '../edit/editor.js';
import { ODO_API_VERSION } from '../base/api-version.js';
import type { PreferenceValue } from '../component/preference-keys.js';
import type { PreferencesView } from '../workflows/configure/preferences.js';
import type { RegistryPreference } from '../component/component.js';
import type { SettingsView } from '../workflows/configure/settings.js';
import type { StorageItem } from '../objects/storage.js';
import type { UnattachedStorage } from '../objects/unattached-storage.js';
import type { UrlItem } from '../objects/url-item.js';
import { unlessEmpty } from '../base/data.js';

export function url({ name, spec, state }: UrlItem): object {
  const { host, protocol, port, secure, kind, tlssecret, externalport, path } = spec;
  return {
    ...named('URL', name),
    spec: { host, protocol, port, secure, kind, tlssecret, externalport, path },
    status: { state },
  };
}

/** As in odo 2, `items` is null when there are none. */
export function urlList(urls: UrlItem[]): object {
  return list({ items: unlessEmpty(urls.map(url)) ?? null });
}

export function storage({ name, size, path, ephemeral, containerName, state }: StorageItem): object {
  return { ...named('Storage', name), spec: { size, path, ephemeral, containerName }, status: state };
}

export function storageList(mounts: StorageItem[], unattached: UnattachedStorage[] = []): object {
  return list({
    items: unlessEmpty(mounts.map(storage)) ?? null,
    unattached: unlessEmpty(unattached.map(({ name, size, component }) => ({ name, size, component }))),
  });
}

function containerConfig({ name, env, envFiles, envFrom, endpoints }: ContainerSettings): object {
  return {
    ContainerName: name,
    EnvironmentVariables: unlessEmpty(env?.map(({ name, value }) => ({ Name: name, Value: value }))),
    EnvironmentFiles: unlessEmpty(envFiles),
    EnvironmentFrom: unlessEmpty(envFrom),
    Ports: unlessEmpty(
      endpoints?.map(({ name, targetPort, protocol = 'http' }) => ({
        Name: name,
        ExposedPort: targetPort,
        Protocol: protocol,
      })),
    ),
  };
}

export function config(view: ConfigView): Envelope & { spec: object } {
  if (view.source === 's2i') return { ...envelope('LocalConfig', NO_TIMESTAMP), spec: view.settings };
  const spec = { ComponentName: view.name, ...view.values, Configs: unlessEmpty(view.containers.map(containerConfig)) };
  return { ...envelope('DevfileConfiguration', NO_TIMESTAMP), spec };
}

export function envInfo({ name, project, app, settings }: SettingsView): object {
  const urls = settings.Url?.map(({ Name, Host, TLSSecret, Kind, IngressClass }) => ({
    name: Name,
    host: Host,
    tlsSecret: TLSSecret,
    kind: Kind,
    ingressClass: IngressClass,
  }));
  const spec = {
    name,
    project,
    UserCreatedDevfile: settings.UserCreatedDevfile || undefined,
    url: unlessEmpty(urls),
    appName: app,
    debugPort: settings.DebugPort,
    runMode: settings.RunMode,
    platform: settings.Platform,
    ignore: settings.Ignore,
  };
  return { ...envelope('EnvInfo', NO_TIMESTAMP), spec };
}

interface PreferenceList {
  kind: string;
  apiVersion: string;
  /** odo 2's shape, with durations in seconds or minutes. */
  items: { Name: string; Value: PreferenceValue | null; Default: PreferenceValue; Type: string; Description: string }[];
  /** odo 3's shape, with durations in nanoseconds. */
  preferences: object[];
  registries: RegistryPreference[];
}

export function preferenceList({ entries, registries }: PreferencesView): PreferenceList {
  const nanoseconds = (value: PreferenceValue | undefined): PreferenceValue | null =>
    typeof value === 'number' ? value * 1e6 : (value ?? null);
  return {
    kind: 'PreferenceList',
    apiVersion: ODO_API_VERSION,
    items: entries.map(({ key, value }) => ({
      Name: key.name,
      Value:
        key.type === 'duration' && typeof value === 'number'
          ? value / (key.unit === 'minutes' ? 60_000 : 1000)
          : (value ?? null),
      Default: key.default,
      Type: key.type === 'duration' ? 'int' : key.type,
      Description: key.unit ? `${key.description}, in ${key.unit}` : key.description,
    })),
    preferences: entries.map(({ key, value, defaultValue }) => ({
      name: key.name,
      value: nanoseconds(value),
      default: nanoseconds(defaultValue),
      type: key.type === 'duration' ? 'int64' : key.type,
      description: key.description,
    })),
    registries,
  };
}
