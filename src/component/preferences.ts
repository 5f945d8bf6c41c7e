import { resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { odoHomePath } from '../base/home.js';
import { readYamlIfPresent, type YamlFile, type YamlPath } from '../base/yaml.js';
import type { Preferences, RegistryPreference } from './component.js';
import {
  durationMs,
  expectedValue,
  normaliseValue,
  PREFERENCE_KEYS,
  type PreferenceKey,
  type PreferenceName,
  type PreferenceValue,
} from './preference-keys.js';

export const SETTINGS = 'OdoSettings';
const DEFAULT_REGISTRY = { name: 'DefaultDevfileRegistry', url: 'https://registry.devfile.io', secure: false };
/** odo 2.0's default registry, which no longer exists. */
const RETIRED_REGISTRY_URL = 'https://github.com/odo-devfiles/registry';

type Mapping = Record<string, unknown>;

export interface PreferenceFile {
  yaml?: YamlFile;
  settings: Mapping;
}

export function preferencesPath(): string {
  return process.env.GLOBALODOCONFIG ? resolve(process.env.GLOBALODOCONFIG) : odoHomePath('preference.yaml');
}

function asMapping(yaml: YamlFile | undefined, path: YamlPath, value: unknown, what: string): Mapping {
  if (value === undefined || value === null) return {};
  if (typeof value === 'object' && !Array.isArray(value)) return value as Mapping;
  throw new UserError(`${what} must be a mapping of keys and values.`, {
    position: yaml?.locate(path),
    hint: 'Correct the file, or delete it to return to the defaults.',
  });
}

export function readPreferenceFile(): PreferenceFile {
  const yaml = readYamlIfPresent(preferencesPath());
  const top = asMapping(yaml, [], yaml?.value, 'The preference file');
  return { yaml, settings: asMapping(yaml, [SETTINGS], top[SETTINGS], SETTINGS) };
}

/** Returns the key as it is spelled in the file. Keys are case-insensitive there, as in `odo preference set`. */
export function writtenName({ settings }: PreferenceFile, name: string): string {
  if (name in settings) return name;
  return Object.keys(settings).find((written) => written.toLowerCase() === name.toLowerCase()) ?? name;
}

/** Returns undefined if the key is unset. */
export function storedValue(file: PreferenceFile, key: PreferenceKey): PreferenceValue | undefined {
  const name = writtenName(file, key.name);
  const path = [SETTINGS, name];
  const written = file.settings[name];
  if (written === undefined || written === null || written === '') return undefined;
  const value = normaliseValue(key, typeof written === 'number' ? (file.yaml?.spelling(path) ?? written) : written);
  if (value !== undefined) return value;
  throw new UserError(`The preference ${key.name} must be ${expectedValue(key)}.`, {
    position: file.yaml?.locate(path),
    hint: `Correct it, or run \`odo preference unset ${key.name} -f\`.`,
  });
}

export function storedRegistries({ yaml, settings }: PreferenceFile): RegistryPreference[] {
  const list = settings.RegistryList;
  if (list === undefined || list === null) return [{ ...DEFAULT_REGISTRY }];
  const refuse = (message: string, ...path: YamlPath): never => {
    const position = yaml?.locate([SETTINGS, 'RegistryList', ...path]);
    throw new UserError(message, { position, hint: 'Each registry is an item with a Name and a URL.' });
  };
  if (!Array.isArray(list)) return refuse('RegistryList must be a list.');
  return list.map((item, index) => {
    const entry = asMapping(yaml, [SETTINGS, 'RegistryList', index], item, 'A registry');
    const { Name: name, URL: url, CAFile: caFile } = entry;
    if (typeof name !== 'string' && typeof name !== 'number') return refuse('This registry has no Name.', index);
    if (typeof url !== 'string') return refuse(`The registry ${name} has no URL.`, index);
    return {
      name: String(name),
      url: name === DEFAULT_REGISTRY.name && url === RETIRED_REGISTRY_URL ? DEFAULT_REGISTRY.url : url,
      secure: (entry.secure ?? entry.Secure) === true,
      ...(typeof caFile === 'string' && { caFile }),
      ...(entry.SkipTLSVerify === true && { skipTlsVerify: true }),
    };
  });
}

export function readPreferences(): Preferences {
  const file = readPreferenceFile();
  const entries = PREFERENCE_KEYS.map((key: PreferenceKey) => {
    const value = storedValue(file, key) ?? key.default;
    return [key.name, key.type === 'duration' ? durationMs(key, value) : value];
  });
  const values = Object.fromEntries(entries) as Record<PreferenceName, PreferenceValue>;
  const text = (name: PreferenceName): string | undefined => String(values[name]) || undefined;
  const pushesToDocker = (process.env.ODO_PUSH_TARGET || values.PushTarget) === 'docker';
  return {
    namePrefix: text('NamePrefix'),
    connectTimeoutMs: Number(values.Timeout),
    buildTimeoutMs: Number(values.BuildTimeout),
    pushTimeoutMs: Number(values.PushTimeout),
    registryCacheMs: Number(values.RegistryCacheTime),
    ephemeral: values.Ephemeral === true,
    imageRegistry: text('ImageRegistry'),
    platform: text('Platform') ?? (pushesToDocker ? 'docker' : undefined),
    registries: storedRegistries(file),
  };
}
