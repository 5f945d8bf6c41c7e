import { basic, bearer, type Credentials, readNamedFile, readPem } from './credentials.js';
import type { ClusterEntry, UserEntry } from './kubeconfig.js';

// A token file is rotated minutes before the old token expires, so rereading it every minute is enough.
const TOKEN_FILE_LIFE_MS = 60_000;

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
