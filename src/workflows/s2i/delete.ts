import { existsSync, rmSync } from 'node:fs';
import { UserError } from '../../base/errors.js';
import { type KubeObject, refOf, TYPES } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import { hasStatus } from '../../cluster/errors.js';
import { isS2iFolder, s2iConfigPath } from '../../component/folder.js';
import { readS2iConfig } from '../../component/s2i-config.js';
import { readSettings } from '../../component/settings.js';
import { type ComponentIdentity, labelOf, LABELS } from '../../render/labels.js';
import { confirm } from '../../base/confirm.js';
import { openCluster } from '../../load/connect.js';
import { type Context, step } from '../../base/context.js';
import { componentFolder, type ComponentQuery, DEFAULT_APP } from '../../load/component.js';

export interface S2iDeletion {
  name: string;
  namespace: string;
  /** Absent if the user declined. */
  deleted?: string[];
}

const DEPLOYMENT_CONFIG = { apiVersion: 'apps.openshift.io/v1', kind: 'DeploymentConfig' };
const OWNED = [TYPES.service, TYPES.claim, TYPES.secret, TYPES.route, TYPES.ingress];

/** A push of ours has taken it over, or made it. */
function isInUse(object: KubeObject): boolean {
  return labelOf(object, LABELS.mode) !== undefined;
}

async function findObjects(cluster: Cluster, { name, app }: ComponentIdentity): Promise<KubeObject[]> {
  const labels = { [LABELS.instance]: name, [LABELS.partOf]: app };
  const lists = [DEPLOYMENT_CONFIG, TYPES.buildConfig, TYPES.imageStream, ...OWNED].map((type) =>
    cluster.list(type, { labels }).catch((error: unknown) => {
      if (type === DEPLOYMENT_CONFIG || !hasStatus(error, 403)) throw error;
      return [];
    }),
  );
  return (await Promise.all(lists)).flat();
}

/** Removes the DeploymentConfig as an owner, so that deleting it keeps what the new component uses. */
async function release(cluster: Cluster, object: KubeObject): Promise<void> {
  const owners = object.metadata.ownerReferences ?? [];
  const others = owners.filter(({ kind }) => kind !== DEPLOYMENT_CONFIG.kind);
  if (others.length < owners.length) await cluster.patch(refOf(object), { metadata: { ownerReferences: others } });
}

function isOld(object: KubeObject): boolean {
  const isRoot = [DEPLOYMENT_CONFIG, TYPES.buildConfig, TYPES.imageStream].some(({ kind }) => kind === object.kind);
  const isOwned = !!object.metadata.ownerReferences?.some(({ kind }) => kind === DEPLOYMENT_CONFIG.kind);
  return !isInUse(object) && (isOwned || (isRoot && (labelOf(object, LABELS.managedBy) ?? 'odo') === 'odo'));
}

/** Removes the DeploymentConfig that an earlier odo made for an S2I component, and its objects. */
export async function deleteS2i(
  context: Context,
  options: ComponentQuery & { force?: boolean; all?: boolean; wait?: boolean },
): Promise<S2iDeletion> {
  const folder = componentFolder(options);
  const config = readS2iConfig(folder);
  const settings = readSettings(folder);
  const name = options.name ?? config?.Name ?? settings?.Name;
  if (!name) throw new UserError(`${folder} holds no S2I component.`, { hint: 'Name it: `odo delete --s2i NAME`.' });
  const app = options.app ?? config?.Application ?? settings?.AppName ?? DEFAULT_APP;
  const cluster = await openCluster(context, options.project ?? config?.Project ?? settings?.Project);
  const objects = await findObjects(cluster, { name, app });
  const old = objects.filter(isOld);
  if (options.all && isS2iFolder(folder) && objects.some(isInUse)) {
    throw new UserError(`--all would remove the configuration of ${name}, which is running as a Deployment.`, {
      hint: 'Leave out --all to remove the DeploymentConfig alone. `odo delete --all` removes the component.',
    });
  }
  const removesConfig = options.all && existsSync(s2iConfigPath(folder));
  const targets = [
    ...old.map(({ kind, metadata }) => `${kind} ${metadata.name}`),
    ...(removesConfig ? [s2iConfigPath(folder)] : []),
  ];
  if (targets.length === 0) return { name, namespace: cluster.namespace, deleted: [] };
  if (!(await confirm(context, `Delete ${targets.join(', ')}?`, options.force)))
    return { name, namespace: cluster.namespace };

  await step(context, `Deleting the S2I objects of ${name}`, async () => {
    await Promise.all(objects.filter(isInUse).map((object) => release(cluster, object)));
    await Promise.all(
      old.map((object) => cluster.delete(refOf(object), { wait: options.wait, signal: context.signal })),
    );
  });
  if (removesConfig) rmSync(s2iConfigPath(folder));
  return { name, namespace: cluster.namespace, deleted: targets };
}
