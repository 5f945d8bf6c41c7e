import { UserError } from '../../base/errors.js';
import type { Component } from '../../component/component.js';
import type { Context } from '../../base/context.js';
import { loadComponent, type ComponentQuery, DEFAULT_DEBUG_PORT } from '../../load/component.js';
import { findKey, type KeyChange, type KeyOutcome, changeKey } from '../../edit/keys.js';
import { SETTING_KEYS, bindKey } from '../../edit/setting-keys.js';

export function settingNames(): string[] {
  return Object.values(SETTING_KEYS).map(({ name }) => name);
}

/** `odo env set` and `odo env unset`. */
export async function changeSetting(context: Context, query: ComponentQuery, change: KeyChange): Promise<KeyOutcome> {
  const key = findKey(Object.values(SETTING_KEYS), change.key, 'key of the environment');
  if (change.value === undefined && key === SETTING_KEYS.name) {
    throw new UserError('Name cannot be unset: every component needs one.', {
      hint: 'Change it with `odo env set Name`.',
    });
  }
  return changeKey(context, bindKey(context, await loadComponent(context, query), key), change);
}

export type SettingsView = Pick<Component, 'name' | 'project' | 'app' | 'settings'> & { debugPort: number };

export async function viewSettings(context: Context, query: ComponentQuery): Promise<SettingsView> {
  const { name, project, app, settings } = await loadComponent(context, query);
  return { name, project, app, settings, debugPort: settings.DebugPort ?? DEFAULT_DEBUG_PORT };
}
