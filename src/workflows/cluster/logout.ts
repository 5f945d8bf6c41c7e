import { messageOf, UserError } from '../../base/errors.js';
import { hasStatus } from '../../cluster/errors.js';
import { editKubeconfig } from '../../cluster/kubeconfig-edit.js';
import { readKubeconfig, requireTarget } from '../../cluster/kubeconfig.js';
import { revokeToken } from '../../cluster/oauth.js';
import { connectTo } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';

/** Revokes the token if the server supports that, and always removes it from the kubeconfig. */
export async function logout(context: Context): Promise<{ server: string; user: string }> {
  const target = requireTarget(context);
  const { token, name } = target.user;
  const { api } = await connectTo(context, target);
  if (!token) {
    throw new UserError(`You are not logged in to ${api.server} with a token.`, {
      hint: 'Certificates, token files and credential plug-ins are left as they are.',
    });
  }
  try {
    await revokeToken(api, String(token));
  } catch (error) {
    context.signal.throwIfAborted();
    if (!hasStatus(error, 401, 404)) warn(context, `The token stays valid until it expires. ${messageOf(error)}`);
  }
  const config = readKubeconfig(context);
  const holders = [...config.users.values()].filter(({ fields }) => fields.token === token);
  await editKubeconfig(
    config,
    holders.map((holder) => ({ path: ['users', holder.name, 'user', 'token'], value: undefined })),
  );
  return { server: api.server, user: name.replace(`/${target.cluster.name}`, '') };
}
