import { isList } from '../base/data.js';
import type { Devfile } from './model.js';

/** On the devfile: the names by which other pods of the namespace reach the main pod, on any port. */
export const HOSTNAMES = 'dev.odo.hostnames';

export function hostnamesOf({ attributes }: Devfile): string[] {
  const names = attributes?.[HOSTNAMES];
  return isList(names) ? [...new Set(names.map(String))] : [];
}

/** What a Service may be called. */
export function isHostname(name: unknown): boolean {
  return typeof name === 'string' && /^[a-z]([-a-z0-9]{0,61}[a-z0-9])?$/.test(name);
}
