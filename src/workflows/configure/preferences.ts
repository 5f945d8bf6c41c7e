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
import { findKey, mayChange, notSet, type KeyOutcome } from '../../edit/keys.js';

export interface PreferenceEntry {
  key: PreferenceKey;
  /** Absent if unset. Durations are in milliseconds. */
  value?: PreferenceValue;
  defaultValue?: PreferenceValue;
}

export interface PreferencesView {
  entries: PreferenceEntry[];
  registries: RegistryPreference[];
}

const keys: readonly PreferenceKey[] = PREFERENCE_KEYS;

export function preferenceNames(): string[] {
  return keys.map(({ name }) => name);
}

function resolved(key: PreferenceKey, value: PreferenceValue | undefined): PreferenceValue | undefined {
  return key.type === 'duration' && value !== undefined ? (durationMs(key, value) ?? 0) : value;
}

export function viewPreferences(): PreferencesView {
  const file = readPreferenceFile();
  const entries = keys.map((key) => ({
    key,
    value: resolved(key, storedValue(file, key)),
    defaultValue: resolved(key, key.default),
  }));
  return { entries, registries: storedRegistries(file) };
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

export async function setPreference(
  context: Context,
  word: string,
  text: string,
  force?: boolean,
): Promise<KeyOutcome> {
  const key = preferenceKey(word);
  const value = normaliseValue(key, text);
  if (value === undefined) throw new UserError(`${key.name} must be ${expectedValue(key)}, not "${text}".`);
  if (key.unit === 'seconds' && durationMs(key, value) === 0) throw new UserError(`${key.name} must be more than 0.`);
  const current = writtenValue(key.name);
  if (current !== value && !(await mayChange(context, key.name, current, force))) return { action: 'declined' };
  writePreference(key.name, value);
  return { action: 'set', key: key.name, value: String(value) };
}

export async function unsetPreference(context: Context, word: string, force?: boolean): Promise<KeyOutcome> {
  const { name } = preferenceKey(word);
  const current = writtenValue(name);
  if (current === undefined && !force) throw notSet(name);
  if (!(await mayChange(context, name, current, force))) return { action: 'declined' };
  if (current !== undefined) writePreference(name, undefined);
  return { action: 'unset', key: name };
}
