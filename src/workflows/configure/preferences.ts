import { ODO_API_VERSION } from '../../base/api-version.js';
import { UserError } from '../../base/errors.js';
import type { RegistryPreference } from '../../component/component.js';
import {
  durationMs,
  expectedValue,
  normaliseValue,
  PREFERENCE_KEYS,
  type PreferenceKey,
  type PreferenceValue,
} from '../../component/preference-keys.js';
import { writePreference } from '../../component/preferences-edit.js';
import { readPreferenceFile, storedRegistries, storedValue, writtenName } from '../../component/preferences.js';
import type { Context } from '../../base/context.js';
import { findKey, mayChange, notSet, UNCHANGED } from '../../edit/keys.js';

export interface PreferenceList {
  kind: 'PreferenceList';
  apiVersion: string;
  /** odo 2's shape: a duration is a count of seconds or minutes. */
  items: { Name: string; Value: PreferenceValue | null; Default: PreferenceValue; Type: string; Description: string }[];
  /** odo 3's shape: a duration is a count of nanoseconds. */
  preferences: object[];
  registries: RegistryPreference[];
}

const keys: readonly PreferenceKey[] = PREFERENCE_KEYS;

export function preferenceNames(): string[] {
  return keys.map(({ name }) => name);
}

function inUnits(key: PreferenceKey, value: PreferenceValue | undefined, unitMs: number): PreferenceValue | null {
  if (value === undefined) return null;
  return key.type === 'duration' ? (durationMs(key, value) ?? 0) / unitMs : value;
}

export function viewPreferences(): PreferenceList {
  const file = readPreferenceFile();
  const nanoseconds = (key: PreferenceKey, value: PreferenceValue | undefined): PreferenceValue | null => {
    const milliseconds = inUnits(key, value, 1);
    return typeof milliseconds === 'number' ? milliseconds * 1e6 : milliseconds;
  };
  return {
    kind: 'PreferenceList',
    apiVersion: ODO_API_VERSION,
    items: keys.map((key) => ({
      Name: key.name,
      Value: inUnits(key, storedValue(file, key), key.unit === 'minutes' ? 60_000 : 1000),
      Default: key.default,
      Type: key.type === 'duration' ? 'int' : key.type,
      Description: key.unit ? `${key.description}, in ${key.unit}` : key.description,
    })),
    preferences: keys.map((key) => ({
      name: key.name,
      value: nanoseconds(key, storedValue(file, key)),
      default: nanoseconds(key, key.default),
      type: key.type === 'duration' ? 'int64' : key.type,
      description: key.description,
    })),
    registries: storedRegistries(file),
  };
}

function preferenceKey(word: string): PreferenceKey {
  if (word.toLowerCase() !== 'registrylist') return findKey(keys, word, 'preference');
  throw new UserError('RegistryList is a list.', { hint: 'Change it with `odo registry add`, `update` and `delete`.' });
}

/** Unchecked, so that a key whose value is wrong can still be set and unset. */
function writtenValue(name: string): unknown {
  const file = readPreferenceFile();
  return file.settings[writtenName(file, name)] ?? undefined;
}

/** Returns what to tell the user. */
export async function setPreference(context: Context, word: string, text: string, force?: boolean): Promise<string> {
  const key = preferenceKey(word);
  const value = normaliseValue(key, text);
  if (value === undefined) throw new UserError(`${key.name} must be ${expectedValue(key)}, not "${text}".`);
  if (key.unit === 'seconds' && durationMs(key, value) === 0) throw new UserError(`${key.name} must be more than 0.`);
  const current = writtenValue(key.name);
  if (current !== value && !(await mayChange(context, key.name, current, force))) return UNCHANGED;
  writePreference(key.name, value);
  return `Preference ${key.name} is now ${value}`;
}

export async function unsetPreference(context: Context, word: string, force?: boolean): Promise<string> {
  const { name } = preferenceKey(word);
  const current = writtenValue(name);
  if (current === undefined && !force) throw notSet(name);
  if (!(await mayChange(context, name, current, force))) return UNCHANGED;
  if (current !== undefined) writePreference(name, undefined);
  return `Preference ${name} is unset`;
}
