import type { RequestOptions } from 'node:https';
import { OpenIDConnectAuth } from '@kubernetes/client-node/dist/oidc_auth.js';
import { messageOf, UserError } from '../base/errors.js';
import type { Credentials } from './credentials.js';
import { editKubeconfigFile } from './kubeconfig-edit.js';
import type { UserEntry } from './kubeconfig.js';

interface AuthProvider {
  name?: string;
  config?: Record<string, string>;
}

/** Gets credentials from a user's `auth-provider`. As in kubectl, only `oidc` is still supported. */
export async function askAuthProvider(user: UserEntry): Promise<Credentials> {
  const { name, config: stored = {} } = user.authProvider as AuthProvider;
  if (name !== 'oidc') {
    throw new UserError(
      `The kubeconfig's user "${user.name}" needs the auth provider "${name}", which is no longer supported.`,
      {
        hint: "Use your provider's credential plug-in instead, such as gke-gcloud-auth-plugin or kubelogin.",
      },
    );
  }
  const config: Record<string, unknown> = { ...stored };
  const options: RequestOptions = { headers: {} };
  try {
    // The library passes the issuer unchanged to a function that accepts only a URL object.
    if (stored['idp-issuer-url']) config['idp-issuer-url'] = new URL(stored['idp-issuer-url']);
    await new OpenIDConnectAuth().applyAuthentication({ name: user.name, authProvider: { name, config } }, options);
  } catch (error) {
    throw new UserError(`Cannot renew the OpenID token of "${user.name}": ${messageOf(error)}`, {
      hint: 'Log in to your provider again.',
    });
  }
  // Many providers accept a refresh token only once, so the new one must be saved to the kubeconfig.
  const renewed = ['id-token', 'refresh-token'].filter((key) => config[key] && config[key] !== stored[key]);
  if (user.file && renewed.length > 0) {
    const path = ['users', user.name, 'user', 'auth-provider', 'config'];
    const changes = renewed.map((key) => ({ path: [...path, key], value: config[key] }));
    await editKubeconfigFile(user.file, changes);
  }
  const authorization = (options.headers as Record<string, string | undefined>).Authorization;
  if (!authorization) return {};
  return { authorization, expiresAt: OpenIDConnectAuth.expirationFromToken(String(config['id-token'])) * 1000 };
}
