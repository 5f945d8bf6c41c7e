/** What the user has allowed a folder. It is kept in the home folder, where no repository can write. */
import { isList, isRecord, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { odoHomePath } from '../base/home.js';
import { realLocation } from '../base/links.js';
import { shortHash } from '../base/names.js';

export interface ConsentRecord {
  /** Each as `KIND` or `KIND SUBJECT`. */
  allowed: string[];
  /** A push by a release that asked for no consent has been taken into account, and allows nothing more. */
  closed: boolean;
}

export function consentPath(folder: string): string {
  return odoHomePath('trust', `${shortHash(realLocation(folder), 32)}.json`);
}

export function readConsent(folder: string): ConsentRecord {
  const text = readIfPresent(consentPath(folder))?.toString();
  if (text === undefined) return { allowed: [], closed: false };
  const stored = tryParseJson(text);
  // A damaged record allows nothing, so the user is asked again.
  if (!isRecord(stored) || !isList(stored.allowed)) return { allowed: [], closed: true };
  return { allowed: stored.allowed.map(String), closed: stored.closed === true };
}

export function writeConsent(folder: string, record: ConsentRecord): void {
  const text = JSON.stringify({ folder: realLocation(folder), ...record }, null, 2);
  writeAtomically(consentPath(folder), `${text}\n`, 0o600);
}
