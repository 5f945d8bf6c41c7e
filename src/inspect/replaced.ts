import type { KubeObject } from '../kube/object.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import { findReplaced, formerReplicas, replicasOf } from '../objects/replacement.js';
import type { Platform } from '../platform/platform.js';
import { isMadeFromWorkload } from '../render/base/record.js';
import type { ComponentIdentity } from '../render/labels.js';

export interface Replaced {
  /** Such as `deployment/orders`. */
  workload: string;
  formerReplicas: number;
  /** Zero, unless something has scaled it up again. */
  replicas: number;
}

/** The workload that a component has replaced. It asks only if the dev Deployment among `objects` is made from one. */
export async function replacedAmong(
  platform: Platform,
  identity: ComponentIdentity,
  objects: KubeObject[],
): Promise<Replaced | undefined> {
  if (!objects.some(isMadeFromWorkload)) return undefined;
  const [workload] = await findReplaced(platform, identity);
  return (
    workload && {
      workload: formatWorkloadRef(workload),
      formerReplicas: formerReplicas(workload),
      replicas: replicasOf(workload),
    }
  );
}
