import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { decodeText } from '../base/text.js';
import type { ClusterEntry, UserEntry } from './kubeconfig.js';

/** What proves who we are, for as long as it lasts. */
export interface Credentials {
  authorization?: string;
  cert?: string;
  key?: string;
  /** When to ask for new ones, as `Date.now()` counts. */
  expiresAt?: number;
}

// Whoever rotates a token file does so minutes before the old token lapses.
const TOKEN_FILE_LIFE_MS = 60_000;

function readNamedFile(path: string, what: string): string {
  const bytes = readIfPresent(path);
  if (bytes) return decodeText(bytes).text;
  throw new UserError(`The ${what} ${path} does not exist.`, { hint: 'Correct its path, or log in again.' });
}

/** A PEM text that the kubeconfig holds inline or names by path; inline wins. */
export function readPem(data: string | undefined, path: string | undefined, what: string): string | undefined {
  if (data) return Buffer.from(String(data), 'base64').toString();
  return path ? readNamedFile(path, what) : undefined;
}

export function bearer(token: string): string {
  const text = String(token).trim();
  if (/^[\x20-\x7e]*$/.test(text)) return `Bearer ${text}`;
  throw new UserError('The token holds characters that no token has.', { hint: 'Copy it again, on one line.' });
}

export function basic(username: string, password: string): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

export async function obtainCredentials(
  user: UserEntry,
  cluster: ClusterEntry,
  signal: AbortSignal,
): Promise<Credentials> {
  const certificate = {
    cert: readPem(user.certData, user.certFile, 'client certificate'),
    key: readPem(user.keyData, user.keyFile, 'client key'),
  };
  if (user.tokenFile) {
    const authorization = bearer(readNamedFile(user.tokenFile, 'token file'));
    return { ...certificate, authorization, expiresAt: Date.now() + TOKEN_FILE_LIFE_MS };
  }
  if (user.token) return { ...certificate, authorization: bearer(user.token) };
  if (user.username) return { ...certificate, authorization: basic(user.username, user.password ?? '') };
  if (user.exec) {
    const { runCredentialPlugin } = await import('./credential-plugin.js');
    return { ...certificate, ...(await runCredentialPlugin(user, cluster, signal)) };
  }
  if (user.authProvider) {
    const { askAuthProvider } = await import('./auth-provider.js');
    return { ...certificate, ...(await askAuthProvider(user)) };
  }
  return certificate;
}

export function impersonationHeaders(user: UserEntry): Record<string, string | string[]> {
  return {
    ...(user.impersonateUser && { 'Impersonate-User': user.impersonateUser }),
    ...(user.impersonateGroups && { 'Impersonate-Group': user.impersonateGroups }),
    ...(user.impersonateUid && { 'Impersonate-Uid': user.impersonateUid }),
  };
}
