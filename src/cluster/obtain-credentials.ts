import type { Requester } from './auth-provider.js';
import { basic, bearer, type Credentials, readNamedFile, readPem } from './credentials.js';
import type { ClusterEntry, UserEntry } from './kubeconfig-entries.js';

// A token or certificate file is rotated minutes before its content expires, so rereading it every minute is enough.
const FILE_LIFE_MS = 60_000;

/** As in kubectl, the token file wins, and the inline token stands in while the file is unreadable or empty. */
function tokenOf({ token, tokenFile }: UserEntry): string | undefined {
  try {
    return (tokenFile && readNamedFile(tokenFile, 'token file').trim()) || token;
  } catch (error) {
    if (token) return token;
    throw error;
  }
}

export async function obtainCredentials(
  user: UserEntry,
  cluster: ClusterEntry,
  requester: Requester,
): Promise<Credentials> {
  const stored = {
    cert: readPem(user.certData, user.certFile, 'client certificate'),
    key: readPem(user.keyData, user.keyFile, 'client key'),
    expiresAt: user.tokenFile || user.certFile ? Date.now() + FILE_LIFE_MS : undefined,
  };
  const token = tokenOf(user);
  if (token) return { ...stored, authorization: bearer(token) };
  if (user.username) return { ...stored, authorization: basic(user.username, user.password ?? '') };
  // kubectl runs a plug-in only for a user that has no other credential.
  if (user.exec && !stored.cert) {
    const { runCredentialPlugin } = await import('./credential-plugin.js');
    return runCredentialPlugin(user.exec, cluster, requester.signal);
  }
  if (user.authProvider) {
    const { askAuthProvider } = await import('./auth-provider.js');
    return { ...stored, ...(await askAuthProvider(user, user.authProvider, requester)) };
  }
  return stored;
}
