/** Finds the component that a request is about. */
import type { WatchSession } from '../loop/watch/session.js';
import { RequestError } from './errors.js';
import type { Entry, Roster } from './roster.js';

export function pickEntry({ entries }: Roster, name: string | undefined): Entry {
  const hint = `The components are: ${entries.map((entry) => entry.name).join(', ')}.`;
  if (name === undefined && entries.length > 1) {
    throw new RequestError('invalid', 'The parameter "component" is missing.', { hint });
  }
  const found = entries.find((entry) => entry.name === (name ?? entry.name));
  if (found) return found;
  throw new RequestError('unknown', `The session has no component "${name}".`, { hint });
}

export function sessionOf({ name, session, phase }: Entry): WatchSession {
  if (session && phase !== 'stopped') return session;
  throw new RequestError(
    'not-running',
    `"${name}" ${phase === 'stopped' ? 'is no longer watched' : 'has not started yet'}.`,
  );
}
