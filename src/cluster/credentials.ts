import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { decodeText } from '../base/text.js';
import type { UserEntry } from './kubeconfig-entries.js';

/** The credentials that authenticate requests, and when they expire. */
export interface Credentials {
  authorization?: string;
  cert?: string;
  key?: string;
  /** When to renew the credentials, in milliseconds since the epoch. */
  expiresAt?: number;
}

export function readNamedFile(path: string, what: string): string {
  const bytes = readIfPresent(path);
  if (bytes) return decodeText(bytes).text;
  throw new UserError(`The ${what} ${path} does not exist.`, { hint: 'Correct its path, or log in again.' });
}

/** Reads PEM text that the kubeconfig holds inline or refers to by path. Inline data takes precedence. */
export function readPem(data: string | undefined, path: string | undefined, what: string): string | undefined {
  if (data) return Buffer.from(data, 'base64').toString();
  return path ? readNamedFile(path, what) : undefined;
}

export function bearer(token: string): string {
  const text = String(token).trim();
  if (/^[\x20-\x7e]*$/.test(text)) return `Bearer ${text}`;
  throw new UserError('The token contains invalid characters.', { hint: 'Copy it again, on one line.' });
}

export function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** Node writes each character of a header as one byte, and the server expects UTF-8. */
function headerValue(text: string): string {
  if (/\p{Cc}/u.test(text)) {
    throw new UserError('A name to impersonate contains a control character.', { hint: 'Correct the kubeconfig.' });
  }
  return Buffer.from(text).toString('latin1');
}

export function impersonationHeaders({ impersonate }: UserEntry): Record<string, string[]> {
  if (!impersonate) return {};
  const { user, uid, groups, extra } = impersonate;
  const escape = (key: string): string => encodeURIComponent(key).replaceAll('(', '%28').replaceAll(')', '%29');
  const headers: [string, string[]][] = [
    ['Impersonate-User', user ? [user] : []],
    ['Impersonate-Uid', uid ? [uid] : []],
    ['Impersonate-Group', groups],
    ...Object.entries(extra).map(([key, values]): [string, string[]] => [`Impersonate-Extra-${escape(key)}`, values]),
  ];
  const given = headers.filter(([, values]) => values.length > 0);
  return Object.fromEntries(given.map(([name, values]) => [name, values.map(headerValue)]));
}
