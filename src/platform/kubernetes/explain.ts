import type { ClusterEvent, Pod, Workload } from '../../kube/kinds.js';
import { TYPES, type KubeObject, type ObjectType, type Labels } from '../../kube/object.js';
import type { Platform } from '../platform.js';
import { podProgress } from './obstacles.js';
import { assess, EVENT, REPLICA_SET } from './workloads.js';

/** The platform's reason why a workload has no running pod, from one round of reads. It leaves out what it may not read. */
export async function explainWorkload(platform: Platform, workload: KubeObject): Promise<string | undefined> {
  // The other platforms note why the last start failed.
  if (!platform.can.useKubernetesApi) {
    return (workload as Workload).status?.conditions?.find(({ status }) => status === 'False')?.message;
  }
  const list = <T extends KubeObject>(type: ObjectType, labels?: Labels): Promise<T[]> =>
    platform.list<T>(type, labels).catch(() => []);
  const selector = (workload as Workload).spec.selector?.matchLabels;
  const [replicaSets, pods, claims, events] = await Promise.all([
    list<Workload>(REPLICA_SET, selector),
    list<Pod>(TYPES.pod, selector),
    list(TYPES.claim),
    list<ClusterEvent>(EVENT),
  ]);
  const { done, pod, obstacles } = assess(workload, {
    workloads: [workload as Workload],
    replicaSets,
    pods,
    claims,
    events,
  });
  return done ? undefined : (obstacles[0]?.message ?? `The cluster is ${podProgress(pod, events)}.`);
}
