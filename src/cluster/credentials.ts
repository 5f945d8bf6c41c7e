import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { decodeText } from '../base/text.js';
import type { UserEntry } from './kubeconfig.js';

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
  if (data) return Buffer.from(String(data), 'base64').toString();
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

export function impersonationHeaders(user: UserEntry): Record<string, string | string[]> {
  return {
    ...(user.impersonateUser && { 'Impersonate-User': user.impersonateUser }),
    ...(user.impersonateGroups && { 'Impersonate-Group': user.impersonateGroups }),
    ...(user.impersonateUid && { 'Impersonate-Uid': user.impersonateUid }),
  };
}
