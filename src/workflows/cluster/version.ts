import { execFile } from 'node:child_process';
import { UserError } from '../../base/errors.js';
import { serverVersions } from '../../cluster/identity.js';
import { findTarget } from '../../cluster/kubeconfig.js';
import { connectTo } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';

export interface Versions {
  cluster?: { serverURL: string; kubernetes?: { version: string }; openshift?: { version: string } };
  podman?: { client: { version: string } };
}

const PODMAN_LIMIT_MS = 5_000;

async function clusterVersions(context: Context): Promise<Versions['cluster']> {
  try {
    const target = findTarget(context);
    if (!target) return undefined;
    const cluster = await connectTo(context, target);
    const { kubernetes, openshift } = await serverVersions(cluster);
    return {
      serverURL: cluster.api.server,
      ...(kubernetes && { kubernetes: { version: kubernetes } }),
      ...(openshift && { openshift: { version: openshift } }),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(context, error.message, { hint: error.hint, position: error.position });
    return undefined;
  }
}

function podmanVersion({ signal }: Context): Promise<Versions['podman']> {
  return new Promise((resolve) => {
    execFile(
      process.env.PODMAN_CMD || 'podman',
      ['--version'],
      { timeout: PODMAN_LIMIT_MS, signal },
      (_error, text) => {
        const version = /version (\S+)/.exec(text)?.[1];
        resolve(version ? { client: { version } } : undefined);
      },
    );
  });
}

/** What cannot be reached is left out. */
export async function platformVersions(context: Context): Promise<Versions> {
  const [cluster, podman] = await Promise.all([clusterVersions(context), podmanVersion(context)]);
  return { cluster, podman };
}
