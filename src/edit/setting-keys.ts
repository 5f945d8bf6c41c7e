import { UserError } from '../base/errors.js';
import { checkDnsLabel } from '../base/names.js';
import type { Component, ComponentSettings } from '../component/component.js';
import { allow } from '../component/consent.js';
import { RUN_LOCALLY } from '../component/consent-request.js';
import { readPort } from '../component/ports.js';
import { updateSettings } from '../component/settings.js';
import { notePushOfOdo2Or3 } from '../objects/pushed-as.js';
import { warn, type Context } from '../base/context.js';
import { ignoreLocalState } from '../load/component.js';
import type { EditableKey, KeyValue } from './keys.js';

/** One thing that `odo config` or `odo env` can change. */
export interface ConfigKey extends Pick<EditableKey, 'removalQuestion'> {
  name: string;
  get(component: Component): KeyValue;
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
      if (field === 'Platform' && value === 'local') allow(component.folder, [RUN_LOCALLY]);
      if (value === component.settings[field]) return;
      if (['Name', 'AppName', 'Project', 'Platform'].includes(field)) notePushOfOdo2Or3(component);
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

export function bindKey(context: Context, component: Component, key: ConfigKey): EditableKey {
  return { ...key, get: () => key.get(component), set: (text) => key.set(context, component, text) };
}
