import { OpenIDConnectAuth } from '@kubernetes/client-node/dist/oidc_auth.js';
import { isRecord, tryParseJson } from '../base/data.js';
import { messageOf, UserError } from '../base/errors.js';
import type { Api, ApiRequest } from './api.js';
import { basic, bearer, type Credentials } from './credentials.js';
import { editKubeconfigFile } from './kubeconfig-edit.js';
import type { AuthProvider, ClusterEntry, UserEntry } from './kubeconfig-entries.js';

// odo renews OpenID tokens itself, because the client library sends no client secret and ignores the provider's CA.

type Config = AuthProvider['config'];

/** What the client that needs the token lends for the requests to the provider. */
export interface Requester {
  signal: AbortSignal;
  connectAnonymously: (server: ClusterEntry) => Api;
}

interface Answer {
  status: number;
  location?: string;
  fields: Record<string, unknown>;
}

// A token this close to its expiry could lapse on the way to the server.
const EXPIRY_MARGIN_MS = 10_000;
const MAX_REDIRECTS = 5;

function renewalTime(idToken: string): number {
  try {
    return (OpenIDConnectAuth.expirationFromToken(idToken) || 0) * 1000 - EXPIRY_MARGIN_MS;
  } catch {
    // A token that cannot be read is renewed.
    return 0;
  }
}

async function ask(requester: Requester, config: Config, url: URL, request: ApiRequest = {}): Promise<Answer> {
  const trust = { caFile: config['idp-certificate-authority'], caData: config['idp-certificate-authority-data'] };
  const api = requester.connectAnonymously({ name: '', server: url.origin, skipTLSVerify: false, ...trust });
  try {
    if (!api.transport.isPrivate) throw new Error(`${url.origin} does not use HTTPS`);
    const { response, body } = await api.raw(url.pathname + url.search, { ...request, signal: requester.signal });
    const fields = tryParseJson(body);
    const { location } = response.headers;
    return { status: response.statusCode ?? 0, location, fields: isRecord(fields) ? fields : {} };
  } finally {
    api.close();
  }
}

async function findTokenEndpoint(requester: Requester, config: Config): Promise<URL> {
  const issuer = config['idp-issuer-url'];
  if (!issuer || !URL.canParse(issuer)) throw new Error('`idp-issuer-url` is not a URL');
  let url = new URL(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
  for (let redirects = 0; ; redirects++) {
    const { status, location, fields } = await ask(requester, config, url);
    if (typeof fields.token_endpoint === 'string') return new URL(fields.token_endpoint);
    if (!location || redirects === MAX_REDIRECTS) throw new Error(`${url.href} names no token endpoint (${status})`);
    url = new URL(location, url);
  }
}

/** Providers want the client's secret either in a header or in the form. Like kubectl, this tries both in turn. */
async function refresh(requester: Requester, config: Config): Promise<{ idToken: string; refreshToken: unknown }> {
  const { 'client-id': id = '', 'client-secret': secret, 'refresh-token': refreshToken } = config;
  if (!refreshToken) throw new Error('it has expired, and there is no `refresh-token`');
  const endpoint = await findTokenEndpoint(requester, config);
  const post = (form: Record<string, string>, headers?: Record<string, string>): Promise<Answer> =>
    ask(requester, config, endpoint, {
      method: 'POST',
      contentType: 'application/x-www-form-urlencoded',
      body: new URLSearchParams({ grant_type: 'refresh_token', refresh_token: refreshToken, ...form }).toString(),
      headers,
    });
  const refused = ({ status, fields }: Answer): boolean => status >= 300 || Boolean(fields.error);
  let answer = await post({}, { Authorization: basic(encodeURIComponent(id), encodeURIComponent(secret ?? '')) });
  if (refused(answer)) answer = await post({ client_id: id, ...(secret && { client_secret: secret }) });
  const { fields, status } = answer;
  if (refused(answer)) {
    const reason = [fields.error_description, fields.error].find((text) => typeof text === 'string');
    throw new Error(`the provider refused (${reason ?? status})`);
  }
  if (typeof fields.id_token !== 'string') throw new Error('the provider sent no `id_token`');
  return { idToken: fields.id_token, refreshToken: fields.refresh_token };
}

async function renew(requester: Requester, user: UserEntry, config: Config): Promise<string> {
  const { idToken, refreshToken } = await refresh(requester, config).catch((error: unknown) => {
    requester.signal.throwIfAborted();
    // The cause of a network failure is used, since the failure's own message speaks of the cluster.
    const reason = messageOf((error as Error).cause ?? error);
    throw new UserError(`Cannot renew the OpenID token of "${user.name}": ${reason}`, {
      hint: 'Check the `auth-provider` in the kubeconfig, or log in to your provider again.',
    });
  });
  // Many providers accept a refresh token only once, so the new one must be saved to the kubeconfig.
  const renewed = {
    'id-token': idToken,
    ...(typeof refreshToken === 'string' && refreshToken && { 'refresh-token': refreshToken }),
  };
  const path = ['users', user.name, 'user', 'auth-provider', 'config'];
  const changes = Object.entries(renewed).map(([key, value]) => ({ path: [...path, key], value }));
  if (user.file) await editKubeconfigFile(user.file, changes);
  return idToken;
}

/** Gets credentials from a user's `auth-provider`. As in kubectl, only `oidc` is still supported. */
export async function askAuthProvider(
  user: UserEntry,
  { name, config }: AuthProvider,
  requester: Requester,
): Promise<Credentials> {
  if (name !== 'oidc') {
    throw new UserError(
      `The kubeconfig's user "${user.name}" needs the auth provider "${name}", which is no longer supported.`,
      {
        hint: "Use your provider's credential plug-in instead, such as gke-gcloud-auth-plugin or kubelogin.",
      },
    );
  }
  const stored = config['id-token'];
  const idToken = stored && renewalTime(stored) > Date.now() ? stored : await renew(requester, user, config);
  return { authorization: bearer(idToken), expiresAt: renewalTime(idToken) };
}
