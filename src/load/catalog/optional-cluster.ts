import { messageOf, UserError } from '../../base/errors.js';
import { trace } from '../../base/trace.js';
import type { Cluster } from '../../cluster/cluster.js';
import { findTarget, type Target } from '../../cluster/kubeconfig.js';
import { connectTo, namedPlatform } from '../connect.js';
import type { Context } from '../../base/context.js';

function optionalTarget(context: Context): Target | undefined {
  if ((namedPlatform(context) ?? 'cluster') !== 'cluster') return undefined;
  try {
    return findTarget(context);
  } catch (error) {
    if (!(error instanceof UserError) || context.kubeconfig || context.kubeContext) throw error;
    trace(`going on without a cluster: ${messageOf(error)}`);
    return undefined;
  }
}

/** The kubeconfig's cluster, for a command that also works without one. It sends no request. */
export async function optionalCluster(context: Context, project?: string): Promise<Cluster | undefined> {
  const target = optionalTarget(context);
  return target && connectTo(context, { ...target, namespace: project ?? target.namespace });
}

/** The kubeconfig's namespace, if a push would go to its cluster. */
export function currentNamespace(context: Context): string | undefined {
  return optionalTarget(context)?.namespace;
}
