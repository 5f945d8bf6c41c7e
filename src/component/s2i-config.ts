import { ODO_API_VERSION } from '../base/api-version.js';
import { UserError } from '../base/errors.js';
import { isDnsLabel } from '../base/names.js';
import { parseQuantity } from '../base/quantity.js';
import { editYamlFile } from '../base/yaml-edit.js';
import { readYamlIfPresent, type YamlPath } from '../base/yaml.js';
import type { UrlSettings } from './component.js';
import { type Fields, readComponentSettings } from './fields.js';
import { s2iConfigPath } from './folder.js';
import { readPort } from './ports.js';
import { mergeComponentSettings, URL_FIELDS } from './settings.js';

interface Items {
  Envs: { Name: string; Value?: string };
  Storage: { Name: string; Size?: string; Path?: string };
  Url: UrlSettings;
}

/** `ComponentSettings` of an S2I component's `.odo/config.yaml`, under the file's own keys. */
export interface S2iConfig {
  /** An ImageStream as `[namespace/]name[:tag]`, or an image. */
  Type?: string;
  SourceType?: string;
  SourceLocation?: string;
  Ref?: string;
  Ports?: string[];
  Application?: string;
  Project?: string;
  Name?: string;
  MinMemory?: string;
  MaxMemory?: string;
  MinCPU?: string;
  MaxCPU?: string;
  DebugPort?: number;
  Ignore?: boolean;
  Envs?: Items['Envs'][];
  Storage?: Items['Storage'][];
  Url?: Items['Url'][];
}

export interface ConfigFault {
  path: YamlPath;
  message: string;
  hint: string;
}

const BOUNDS = [
  ['MinMemory', 'MaxMemory'],
  ['MinCPU', 'MaxCPU'],
] as const;
const NAMES = ['Name', 'Application', 'Project'] as const;
const TEXTS = ['Type', 'SourceType', 'SourceLocation', 'Ref', ...NAMES, ...BOUNDS.flat()];
const FIELDS: Fields = {
  ...Object.fromEntries(TEXTS.map((key) => [key, 'text'] as const)),
  Ports: ['text'],
  DebugPort: 'port',
  Ignore: 'boolean',
  Envs: [{ Name: 'text', Value: 'text' }],
  Storage: [{ Name: 'text', Size: 'text', Path: 'text' }],
  Url: [URL_FIELDS],
};

/** Finds the values that have the right type but are invalid. */
export function* faultsOf(config: S2iConfig): Generator<ConfigFault> {
  function* check(
    path: YamlPath,
    value: string | undefined,
    isValid: (text: string) => unknown,
    hint: string,
  ): Generator<ConfigFault> {
    if (value !== undefined && !isValid(value)) yield { path, message: `"${value}" is not valid in ${path[0]}.`, hint };
  }
  const isQuantity = (text: string): boolean => (parseQuantity(text) ?? -1) >= 0;
  const quantity = 'Write a quantity, such as 512Mi or 500m.';
  const name = 'Use at most 63 lowercase letters, digits and inner dashes.';
  const isSourceType = (text: string): boolean => /^(local|git|binary)$/.test(text);
  yield* check(['SourceType'], config.SourceType, isSourceType, 'Write local, git or binary.');
  for (const key of NAMES) yield* check([key], config[key], isDnsLabel, name);
  for (const key of BOUNDS.flat()) yield* check([key], config[key], isQuantity, quantity);
  for (const [index, port] of (config.Ports ?? []).entries()) {
    yield* check(['Ports', index], port, readPort, 'Write a port, such as 8080/TCP.');
  }
  for (const list of ['Storage', 'Url'] as const) {
    for (const [index, item] of (config[list] ?? []).entries()) {
      yield* check([list, index, 'Name'], item.Name, isDnsLabel, name);
      if ('Size' in item) yield* check([list, index, 'Size'], item.Size, isQuantity, quantity);
    }
  }
  for (const [least, most] of BOUNDS) {
    if ((parseQuantity(config[least] ?? '') ?? 0) <= (parseQuantity(config[most] ?? '') ?? Infinity)) continue;
    yield { path: [least], message: `${least} is more than ${most}.`, hint: 'Lower the minimum or raise the maximum.' };
  }
}

/** Checks only the types of the values, so that `odo config set` can still correct an invalid one. */
export function readS2iConfig(folder: string): S2iConfig | undefined {
  const file = readYamlIfPresent(s2iConfigPath(folder));
  return file && readComponentSettings<S2iConfig>(file, FIELDS);
}

export function configError(folder: string, { path, message, hint }: ConfigFault): UserError {
  const position = readYamlIfPresent(s2iConfigPath(folder))?.locate(['ComponentSettings', ...path]);
  return new UserError(message, { hint, position });
}

/** Merges the changes into the file, and creates it if needed. `undefined` removes a key. */
export function updateS2iConfig(folder: string, changes: S2iConfig): void {
  const path = s2iConfigPath(folder);
  const stored = readS2iConfig(folder);
  const known = [...faultsOf(stored ?? {})].map(({ message }) => message);
  const fault = [...faultsOf({ ...stored, ...changes })].find(({ message }) => !known.includes(message));
  if (fault) throw new UserError(fault.message, { hint: fault.hint });
  if (!stored) {
    editYamlFile(path, (editor) => editor.set([], { kind: 'LocalConfig', apiversion: ODO_API_VERSION }), 0o600);
  }
  mergeComponentSettings(path, changes);
}

/** Adds an item, or replaces the item that has the same name. */
export function putS2iItem<List extends keyof Items>(folder: string, list: List, item: Items[List]): void {
  const items: { Name: string }[] = readS2iConfig(folder)?.[list] ?? [];
  const index = items.findIndex(({ Name }) => Name === item.Name);
  updateS2iConfig(folder, { [list]: index < 0 ? [...items, item] : items.with(index, item) });
}

export function removeS2iItem(folder: string, list: keyof Items, name: string): void {
  const items: { Name: string }[] = readS2iConfig(folder)?.[list] ?? [];
  const kept = items.filter(({ Name }) => Name !== name);
  updateS2iConfig(folder, { [list]: kept.length > 0 ? kept : undefined });
}
