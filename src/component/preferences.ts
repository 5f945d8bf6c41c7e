import type { Preferences } from './component.js';

export function readPreferences(): Preferences {
  throw new Error('not implemented');
}
