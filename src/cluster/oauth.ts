import { createHash, randomBytes } from 'node:crypto';
import { UserError } from '../base/errors.js';
import { Api } from './api.js';
import { basic } from './credentials.js';
import { ApiError } from './errors.js';
import type { ClusterEntry } from './kubeconfig-entries.js';
import { isPrivate } from './proxy.js';

/** The OAuth server metadata that an OpenShift API server publishes. */
export interface OAuthServer {
  issuer: string;
  authorization_endpoint: string;
  token_endpoint: string;
  code_challenge_methods_supported?: string[];
}

export interface Account {
  username: string;
  /** Called only once the server has asked for it. */
  password(): Promise<string>;
}

const CLIENT_ID = 'openshift-challenging-client';
const MAX_REDIRECTS = 10;

export async function findOAuthServer(api: Api): Promise<OAuthServer | undefined> {
  try {
    const server = await api.json<OAuthServer>('/.well-known/oauth-authorization-server');
    return [server.authorization_endpoint, server.token_endpoint].every((url) => URL.canParse(url))
      ? server
      : undefined;
  } catch (error) {
    if (error instanceof ApiError) return undefined;
    throw error;
  }
}

export function tokenPageHint(server: OAuthServer): string {
  return `Get a token at ${server.token_endpoint}/request, and give it with --token.`;
}

/** The OAuth server is a separate host. Its certificate may be signed by the cluster's CA or by one that the system trusts. */
function clientFor(url: URL, cluster: ClusterEntry): Api {
  if (!isPrivate(url)) {
    throw new UserError(`The cluster asks for the password to be sent unencrypted, to ${url.origin}.`, {
      hint: 'Log in with --token instead.',
    });
  }
  const tlsServerName = url.origin === new URL(cluster.server).origin ? cluster.tlsServerName : undefined;
  return new Api({ ...cluster, server: url.origin, alsoTrustsSystem: true, tlsServerName }, { name: '' });
}

async function authorize(
  api: Api,
  server: OAuthServer,
  start: URL,
  account: Account,
  signal: AbortSignal,
): Promise<string> {
  const headers: Record<string, string> = { 'X-CSRF-Token': '1' };
  const failed = (reason: string): UserError =>
    new UserError(`Login failed: ${reason}.`, { hint: tokenPageHint(server) });
  let url = start;
  for (let redirects = 0; redirects < MAX_REDIRECTS; redirects++) {
    const { response } = await api.raw(url.pathname + url.search, { headers, signal });
    const { location, 'www-authenticate': challenge = '' } = response.headers;
    if (response.statusCode === 401) {
      if (headers.Authorization) {
        throw new UserError('Login failed: the user name or password is wrong.', { hint: 'Check them and try again.' });
      }
      if (!/\bbasic\b/i.test(challenge)) throw failed('this cluster does not accept passwords from the command line');
      headers.Authorization = basic(account.username, await account.password());
      continue;
    }
    if (!location) throw failed(`the OAuth server answered with status ${response.statusCode}`);
    url = new URL(location, url);
    const problem = url.searchParams.get('error_description') ?? url.searchParams.get('error');
    if (problem) throw failed(problem);
    const code = url.searchParams.get('code');
    if (code) return code;
    // The password is sent only to the server that the cluster named.
    if (url.origin !== start.origin) throw failed(`the OAuth server redirects to ${url.origin}, which needs a browser`);
  }
  throw failed('the OAuth server redirected too many times');
}

/** Runs OpenShift's challenge flow: exchanges the password for an authorization code, and the code for a token. */
export async function requestToken(
  cluster: ClusterEntry,
  server: OAuthServer,
  account: Account,
  signal: AbortSignal,
): Promise<string> {
  const shared = { client_id: CLIENT_ID, redirect_uri: `${server.issuer.replace(/\/$/, '')}/oauth/token/implicit` };
  const verifier = server.code_challenge_methods_supported?.includes('S256') && randomBytes(32).toString('base64url');
  const challenge = verifier && {
    code_challenge: createHash('sha256').update(verifier).digest('base64url'),
    code_challenge_method: 'S256',
  };
  const start = new URL(server.authorization_endpoint);
  for (const [name, value] of Object.entries({ ...shared, response_type: 'code', ...challenge })) {
    start.searchParams.set(name, value);
  }
  const tokenUrl = new URL(server.token_endpoint);
  const [authorizer, issuer] = [clientFor(start, cluster), clientFor(tokenUrl, cluster)];
  try {
    const code = await authorize(authorizer, server, start, account, signal);
    const form = { ...shared, grant_type: 'authorization_code', code, ...(verifier && { code_verifier: verifier }) };
    const { access_token: token } = await issuer.json<{ access_token?: string }>(tokenUrl.pathname + tokenUrl.search, {
      method: 'POST',
      contentType: 'application/x-www-form-urlencoded',
      headers: { Authorization: basic(CLIENT_ID, '') },
      body: new URLSearchParams(form).toString(),
      signal,
    });
    if (token) return token;
    throw new UserError('Login failed: the OAuth server gave no token.', { hint: tokenPageHint(server) });
  } finally {
    authorizer.close();
    issuer.close();
  }
}

/**
 * Revokes an OpenShift token, which the server stores under its hash. Other tokens cannot be revoked by their holder.
 */
export async function revokeToken(api: Api, token: string): Promise<void> {
  const prefix = 'sha256~';
  if (!token.startsWith(prefix)) return;
  const name = prefix + createHash('sha256').update(token.slice(prefix.length)).digest('base64url');
  await api.text(`/apis/oauth.openshift.io/v1/oauthaccesstokens/${name}`, { method: 'DELETE' });
}
