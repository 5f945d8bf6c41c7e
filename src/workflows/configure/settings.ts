import { UserError } from '../../base/errors.js';
import { checkDnsLabel } from '../../base/names.js';
import type { Component, ComponentSettings } from '../../component/component.js';
import { readPort } from '../../component/ports.js';
import { updateSettings } from '../../component/settings.js';
import { noteRename } from '../../apply/rename.js';
import { warn, type Context } from '../../base/context.js';
import { ignoreLocalState, loadComponent, type ComponentQuery } from '../../load/component.js';
import { findKey, mayChange, notSet, UNCHANGED } from '../../edit/keys.js';

/** One thing that `odo config` or `odo env` can change. */
export interface ConfigKey {
  name: string;
  get(component: Component): string | number | boolean | undefined;
  /** `undefined` unsets it. */
  set(context: Context, component: Component, text: string | undefined): void;
}

function parseDebugPort(text: string): number {
  const port = readPort(text);
  if (port?.protocol === 'tcp') return port.number;
  throw new UserError(`DebugPort must be a port number from 1 to 65535, not "${text}".`);
}

function parseBoolean(text: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  throw new UserError(`Ignore must be true or false, not "${text}".`);
}

function parsePlatform(text: string): string {
  if (['cluster', 'podman', 'docker', 'local'].includes(text)) return text;
  throw new UserError(`Platform must be cluster, podman, docker or local, not "${text}".`);
}

type Field = 'Name' | 'AppName' | 'Project' | 'Platform' | 'DebugPort' | 'Ignore';

function warnOfLeftovers(context: Context, { name, app, settings }: Component, field: 'Project' | 'Platform'): void {
  const place = settings[field];
  if (!settings.RunMode || !place) return;
  warn(context, `What was pushed to the ${field.toLowerCase()} ${place} stays there, with its data.`, {
    hint: `To remove it: odo delete ${name} --app ${app} --${field.toLowerCase()} ${place}`,
  });
}

function settingKey<F extends Field>(name: string, field: F, parse: (text: string) => ComponentSettings[F]): ConfigKey {
  return {
    name,
    get: ({ settings }) => settings[field],
    set(context, component, text) {
      const value = text === undefined ? undefined : parse(text);
      if (value === component.settings[field]) return;
      if (field === 'Name' || field === 'AppName') noteRename(component);
      if (field === 'Project' || field === 'Platform') warnOfLeftovers(context, component, field);
      updateSettings(component.folder, { [field]: value });
      ignoreLocalState(component.folder);
    },
  };
}

/** The keys that live in `.odo/env/env.yaml`. */
export const SETTING_KEYS = {
  name: settingKey('Name', 'Name', (text) => checkDnsLabel(text, 'component name')),
  application: settingKey('Application', 'AppName', (text) => checkDnsLabel(text, 'application name')),
  project: settingKey('Project', 'Project', (text) => checkDnsLabel(text, 'project name')),
  platform: settingKey('Platform', 'Platform', parsePlatform),
  debugPort: settingKey('DebugPort', 'DebugPort', parseDebugPort),
  ignore: settingKey('Ignore', 'Ignore', parseBoolean),
};

export function settingNames(): string[] {
  return Object.values(SETTING_KEYS).map(({ name }) => name);
}

export interface KeyChange {
  key: string;
  /** Absent: unset it. */
  value?: string;
  force?: boolean;
}

/** Returns what to tell the user. */
export async function changeKey(
  context: Context,
  component: Component,
  key: ConfigKey,
  { value, force }: KeyChange,
): Promise<string> {
  const current = key.get(component);
  if (value === undefined && current === undefined) {
    if (force) return `${key.name} is unset`;
    throw notSet(key.name);
  }
  if (String(current) !== value && !(await mayChange(context, key.name, current, force))) return UNCHANGED;
  key.set(context, component, value);
  return value === undefined ? `${key.name} is unset` : `${key.name} is now ${value}`;
}

/** `odo env set` and `odo env unset`. */
export async function changeSetting(context: Context, query: ComponentQuery, change: KeyChange): Promise<string> {
  const key = findKey(Object.values(SETTING_KEYS), change.key, 'key of the environment');
  if (change.value === undefined && key === SETTING_KEYS.name) {
    throw new UserError('A component cannot be without a Name.', { hint: 'Give it another with `odo env set Name`.' });
  }
  return changeKey(context, await loadComponent(context, query), key, change);
}

export interface EnvInfo {
  name: string;
  project?: string;
  UserCreatedDevfile?: boolean;
  url?: { name: string; host?: string; tlsSecret?: string; kind?: string; ingressClass?: string }[];
  appName: string;
  debugPort?: number;
  runMode?: string;
  platform?: string;
  ignore?: boolean;
}

export async function viewSettings(context: Context, query: ComponentQuery): Promise<EnvInfo> {
  const { name, project, app, settings } = await loadComponent(context, query);
  const urls = settings.Url?.map(({ Name, Host, TLSSecret, Kind, IngressClass }) => ({
    name: Name,
    host: Host,
    tlsSecret: TLSSecret,
    kind: Kind,
    ingressClass: IngressClass,
  }));
  return {
    name,
    project,
    UserCreatedDevfile: settings.UserCreatedDevfile || undefined,
    url: urls?.length ? urls : undefined,
    appName: app,
    debugPort: settings.DebugPort,
    runMode: settings.RunMode,
    platform: settings.Platform,
    ignore: settings.Ignore,
  };
}
