import { UserError } from '../../base/errors.js';
import { withTimeLimit } from '../../base/time-limit.js';
import { serverVersions } from '../../cluster/identity.js';
import { findTarget } from '../../cluster/kubeconfig.js';
import { connectTo } from '../../load/connect.js';
import { warn, type Context } from '../../base/context.js';
import { runProgram } from '../../base/program.js';

export interface Versions {
  cluster?: { server: string; kubernetes?: string; openshift?: string };
  podman?: string;
}

const PODMAN_LIMIT_MS = 5_000;

async function clusterVersions(context: Context): Promise<Versions['cluster']> {
  try {
    const target = findTarget(context);
    if (!target) return undefined;
    const cluster = await connectTo(context, target);
    const { kubernetes, openshift } = await serverVersions(cluster);
    return { server: cluster.api.server, kubernetes, openshift };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(context, error.message, { hint: error.hint, position: error.position });
    return undefined;
  }
}

async function podmanVersion(context: Context): Promise<Versions['podman']> {
  const signal = withTimeLimit(context.signal, PODMAN_LIMIT_MS);
  const result = await runProgram([process.env.PODMAN_CMD || 'podman', '--version'], { signal }).catch(() => undefined);
  return /version (\S+)/.exec(result?.stdout ?? '')?.[1];
}

/** What cannot be reached is left out. */
export async function platformVersions(context: Context): Promise<Versions> {
  const [cluster, podman] = await Promise.all([clusterVersions(context), podmanVersion(context)]);
  return { cluster, podman };
}
