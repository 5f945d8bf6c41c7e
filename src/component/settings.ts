import type { ComponentSettings } from './component.js';

export function readSettings(folder: string): ComponentSettings | undefined {
  throw new Error('not implemented');
}

/** Merges into `.odo/env/env.yaml`, making it if need be. `undefined` removes a key. */
export function updateSettings(folder: string, changes: Partial<ComponentSettings>): void {
  throw new Error('not implemented');
}
