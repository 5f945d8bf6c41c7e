import { listAt } from '../base/data.js';
import type { Devfile } from './model.js';

/** On the devfile: the names by which other pods of the namespace reach the main pod, on any port. */
export const HOSTNAMES = 'dev.odo.hostnames';

export function hostnamesOf({ attributes }: Devfile): string[] {
  return [...new Set(listAt(attributes, HOSTNAMES).map(String))];
}

/** What a Service may be called. */
export function isHostname(name: unknown): boolean {
  return typeof name === 'string' && /^[a-z]([-a-z0-9]{0,61}[a-z0-9])?$/.test(name);
}
