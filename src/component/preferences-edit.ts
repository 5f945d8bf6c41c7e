import { ODO_API_VERSION } from '../base/api-version.js';
import { withFileLock } from '../base/lock.js';
import { editYamlFile, type YamlEditor } from '../base/yaml-edit.js';
import type { RegistryPreference } from './component.js';
import type { PreferenceValue } from './preference-keys.js';
import {
  type PreferenceFile,
  preferencesPath,
  readPreferenceFile,
  SETTINGS,
  storedRegistries,
  writtenName,
} from './preferences.js';

const REGISTRY_LIST = [SETTINGS, 'RegistryList'];

/** Runs `work` while no other odo process changes the preferences, so that what it reads stays true. */
export function withPreferencesLock<T>(work: () => T): T {
  return withFileLock(preferencesPath(), work);
}

/** The file is locked while `edit` runs. */
function editPreferences(edit: (editor: YamlEditor, file: PreferenceFile) => void): void {
  const editWithHeader = (editor: YamlEditor): void => {
    const file = readPreferenceFile();
    if (!file.yaml?.value) {
      editor.set(['kind'], 'Preference');
      editor.set(['apiversion'], ODO_API_VERSION);
    }
    edit(editor, file);
  };
  editYamlFile(preferencesPath(), editWithHeader, 0o600);
}

/** `undefined` unsets the key. */
export function writePreference(name: string, value: PreferenceValue | undefined): void {
  editPreferences((editor, file) => {
    const path = [SETTINGS, writtenName(file, name)];
    if (value === undefined) editor.remove(path);
    else editor.set(path, value);
  });
}

function registryEntry({ name, url, secure, caFile, skipTlsVerify }: RegistryPreference): object {
  return {
    Name: name,
    URL: url,
    secure,
    ...(caFile && { CAFile: caFile }),
    ...(skipTlsVerify && { SkipTLSVerify: true }),
  };
}

/** Replaces the registry of that name in its place, or adds it last, where it has the highest priority. */
export function saveRegistry(registry: RegistryPreference): void {
  editPreferences((editor, file) => {
    const registries = storedRegistries(file);
    const index = registries.findIndex(({ name }) => name === registry.name);
    // The default registry is written to the file only when the list is first changed.
    if (!file.settings.RegistryList) editor.set(REGISTRY_LIST, registries.map(registryEntry));
    if (index < 0) editor.append(REGISTRY_LIST, registryEntry(registry));
    else editor.set([...REGISTRY_LIST, index], registryEntry(registry));
  });
}

/** Returns false if there is no registry with that name. */
export function removeRegistry(name: string): boolean {
  return withPreferencesLock(() => {
    const registries = storedRegistries(readPreferenceFile());
    const index = registries.findIndex((registry) => registry.name === name);
    if (index < 0) return false;
    // Keep an empty list, because a missing list means the default registry.
    editPreferences((editor) =>
      registries.length === 1 ? editor.set(REGISTRY_LIST, []) : editor.remove([...REGISTRY_LIST, index]),
    );
    return true;
  });
}
