import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../base/errors.js';
import { isDnsLabel, toDnsLabel } from '../base/names.js';
import { editYamlFile } from '../base/yaml-edit.js';
import { readYamlIfPresent, type YamlFile } from '../base/yaml.js';
import type { ComponentSettings } from './component.js';
import { type Fields, readComponentSettings } from './fields.js';
import { statePath } from '../base/state-paths.js';

export const URL_FIELDS: Fields = {
  Name: 'text',
  Host: 'text',
  TLSSecret: 'text',
  Kind: 'text',
  IngressClass: 'text',
  Port: 'port',
  Secure: 'boolean',
  Path: 'text',
  Protocol: 'text',
  UniqueHost: 'boolean',
  ExposedPort: 'port',
};

const FIELDS: Fields = {
  Name: 'text',
  Project: 'text',
  AppName: 'text',
  UserCreatedDevfile: 'boolean',
  Url: [URL_FIELDS],
  DebugPort: 'port',
  RunMode: 'text',
  Ignore: 'boolean',
  Platform: 'text',
};

export function settingsPath(folder: string): string {
  return process.env.ENVINFO ? resolve(process.env.ENVINFO) : statePath(folder, 'settings');
}

/** Refuses a value that Kubernetes would not take as a name, pointing at its line. */
function checkNames(file: YamlFile, names: Record<string, string | undefined>): void {
  for (const [key, name] of Object.entries(names)) {
    if (name === undefined || isDnsLabel(name)) continue;
    throw new UserError(`"${name}" is not a valid ${key}.`, {
      position: file.locate(['ComponentSettings', key]),
      hint: `Use lowercase letters, digits and inner dashes, such as "${toDnsLabel(name)}".`,
    });
  }
}

export function readSettings(folder: string): ComponentSettings | undefined {
  const file = readYamlIfPresent(settingsPath(folder));
  if (!file) return undefined;
  const settings = readComponentSettings<ComponentSettings>(file, FIELDS);
  checkNames(file, { Name: settings.Name, Project: settings.Project, AppName: settings.AppName });
  if (settings.RunMode && !['run', 'debug'].includes(settings.RunMode)) {
    throw new UserError('"RunMode" must be run or debug.', {
      position: file.locate(['ComponentSettings', 'RunMode']),
      hint: 'Correct it, or remove it.',
    });
  }
  return settings;
}

/** Merges changes into the `ComponentSettings` of an owner-only file. The file is not written if nothing changes. */
export function mergeComponentSettings(path: string, changes: object): void {
  const stored = readYamlIfPresent(path)?.value as { ComponentSettings?: Record<string, unknown> } | null | undefined;
  const differing = Object.entries(changes).filter(
    ([key, value]) => !isDeepStrictEqual(stored?.ComponentSettings?.[key], value),
  );
  if (differing.length === 0) return;
  editYamlFile(
    path,
    (editor) => {
      for (const [key, value] of differing) {
        if (value === undefined) editor.remove(['ComponentSettings', key]);
        else editor.set(['ComponentSettings', key], value);
      }
    },
    0o600,
  );
}

/** Merges the changes into `.odo/env/env.yaml`, and creates it if needed. `undefined` removes a key. */
export function updateSettings(folder: string, changes: Partial<ComponentSettings>): void {
  mergeComponentSettings(settingsPath(folder), changes);
}
