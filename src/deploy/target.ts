import { UserError } from '../base/errors.js';
import type { Cluster } from '../cluster/cluster.js';
import type { Component } from '../component/component.js';
import { openKubernetes } from '../platform/kubernetes/open.js';
import { type ConnectedComponent, openCluster } from '../load/connect.js';
import type { Context } from '../base/context.js';

/** A component and the cluster that it is deployed to. */
export interface DeployTarget extends ConnectedComponent {
  cluster: Cluster;
}

/** A component is deployed to the kubeconfig's cluster, wherever it is developed. */
export async function openDeployTarget(
  context: Context,
  component: Component,
  options: { readOnly?: boolean } = {},
): Promise<DeployTarget> {
  const cluster = await openCluster(context, component.project);
  return { component, cluster, platform: openKubernetes(cluster, options) };
}

export function refuseOtherPlatforms({ platform }: Context): void {
  if (!platform || platform.toLowerCase() === 'cluster') return;
  throw new UserError(`A component is deployed to a cluster, not to the ${platform} platform.`, {
    hint: 'Leave out --platform. To choose what builds the image, use --builder.',
  });
}
