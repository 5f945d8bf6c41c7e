/** A push waits for the dev pod alone. This looks once at the other workloads of the manifests, such as a database. */
import { type Context, warn } from '../base/context.js';
import type { ClusterEvent, Workload } from '../kube/kinds.js';
import { describeObject, findCondition, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { hasWorkloadType } from '../kube/workload-ref.js';
import { unlessForbidden } from '../objects/read.js';
import { replicasOf } from '../objects/replacement.js';
import { listPodsOf } from '../objects/workloads.js';
import {
  creationObstacle,
  isFinalWithoutEvents,
  podObstacles,
  type Obstacle,
} from '../platform/kubernetes/obstacles.js';
import { livePods } from '../platform/kubernetes/pods.js';
import { EVENT } from '../platform/kubernetes/workloads.js';
import type { Platform } from '../platform/platform.js';

/** A Deployment has it in a condition. A StatefulSet only has an event. */
async function refusalOfPods(platform: Platform, workload: Workload): Promise<string | undefined> {
  const failure = findCondition(workload, 'ReplicaFailure');
  if (failure) return failure.message;
  const events = await unlessForbidden(platform.list<ClusterEvent>(EVENT));
  return events?.findLast(
    ({ involvedObject, reason }) => involvedObject.uid === workload.metadata.uid && reason === 'FailedCreate',
  )?.message;
}

async function obstacleOf(platform: Platform, wanted: KubeObject): Promise<Obstacle | undefined> {
  const workload = await platform.get<Workload>(refOf(wanted));
  if (!workload || replicasOf(workload) === 0) return undefined;
  // The pods of a Deployment's former template are on their way out.
  const { observedGeneration, updatedReplicas } = workload.status ?? {};
  if (observedGeneration !== workload.metadata.generation) return undefined;
  const isCurrent = workload.kind === TYPES.statefulSet.kind || !!updatedReplicas;
  const [newest] = isCurrent ? livePods(await listPodsOf(platform, workload)) : [];
  // A pod that may yet get a node, or has stopped only once, is just slow.
  if (newest) return podObstacles(newest, [], []).find(isFinalWithoutEvents);
  const refusal = await refusalOfPods(platform, workload);
  return refusal ? creationObstacle(refusal) : undefined;
}

export async function warnOfStuckWorkloads(
  context: Context,
  platform: Platform,
  manifests: KubeObject[],
): Promise<void> {
  const workloads = manifests.filter(
    (object) => hasWorkloadType(object) && (object.metadata.namespace || platform.namespace) === platform.namespace,
  );
  const obstacles = await Promise.all(workloads.map((workload) => obstacleOf(platform, workload)));
  for (const [index, workload] of workloads.entries()) {
    const obstacle = obstacles[index];
    if (!obstacle) continue;
    const keepsPod = workload.kind === TYPES.statefulSet.kind && obstacle.id !== 'creation';
    warn(context, `${describeObject(workload)} does not run. ${obstacle.message}`, {
      hint: `Correct its manifest, and push again.${keepsPod ? ' Then delete its pod, which a StatefulSet does not replace until it has been ready.' : ''}`,
    });
  }
}
