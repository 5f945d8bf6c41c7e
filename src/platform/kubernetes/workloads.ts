import { isDeepStrictEqual } from 'node:util';
import type { ClusterEvent, ContainerStatus, Pod, Workload } from '../../kube/kinds.js';
import type { Condition, KubeObject } from '../../kube/object.js';
import { allContainers } from '../../kube/pod-spec.js';
import { containerStatusesOf, creationObstacle, endedPodsObstacle, podObstacles, type Obstacle } from './obstacles.js';
import { isRunning, lastTermination, livePods, podEnding } from './pods.js';

export const REPLICA_SET = { apiVersion: 'apps/v1', kind: 'ReplicaSet' };
export const EVENT = { apiVersion: 'v1', kind: 'Event' };

/** What the watches have seen so far. */
export interface Observed {
  workloads?: Workload[];
  replicaSets?: Workload[];
  pods?: Pod[];
  claims?: KubeObject[];
  events?: ClusterEvent[];
  /** All the pods of the namespace. */
  neighbours?: Pod[];
}

export interface Assessment {
  /** The pod that is being waited for, once there is one. */
  pod?: Pod;
  done?: boolean;
  /** The ReplicaSet whose pod the cluster refuses. */
  refused?: Workload;
  /** A Job's pod that has failed, but that a sidecar keeps running. The Job retries once it is deleted. */
  stranded?: Pod;
  obstacles: Obstacle[];
}

function ownedBy(owner: KubeObject | undefined): (object: KubeObject) => boolean {
  return ({ metadata }) => metadata.ownerReferences?.some(({ uid }) => uid === owner?.metadata.uid) ?? false;
}

function trueCondition(workload: Workload | undefined, ...types: string[]): Condition | undefined {
  return workload?.status?.conditions?.find(({ type, status }) => types.includes(type) && status === 'True');
}

function comparableTemplate({ spec }: Workload): object {
  const labels = { ...spec?.template.metadata?.labels, 'pod-template-hash': '' };
  return { labels, annotations: spec?.template.metadata?.annotations, spec: spec?.template.spec };
}

function permanentFailure(message: string, more: Partial<Obstacle> = {}): Assessment {
  return { obstacles: [{ id: 'workload', message, graceMs: 0, ...more }] };
}

function assessDeployment(deployment: Workload, observed: Observed): Assessment {
  const { replicaSets = [], pods = [], claims = [], events = [] } = observed;
  if (deployment.spec?.replicas === 0) {
    return permanentFailure(`The Deployment "${deployment.metadata.name}" is scaled to zero.`, {
      hint: 'Run `odo push`.',
    });
  }
  const current = replicaSets
    .filter(ownedBy(deployment))
    .find((replicaSet) => isDeepStrictEqual(comparableTemplate(replicaSet), comparableTemplate(deployment)));
  const own = livePods(pods.filter(ownedBy(current)));
  const candidates = own.filter(({ status }) => status?.phase !== 'Failed');
  const running = candidates.find(isRunning);
  if (running) return { pod: running, done: true, obstacles: [] };
  const [pod] = candidates;
  const ended = [endedPodsObstacle(own) ?? []].flat();
  if (pod) return { pod, obstacles: [...podObstacles(pod, claims, events), ...ended] };
  const refusal = current
    ? trueCondition(current, 'ReplicaFailure')
    : deployment.status?.conditions?.find(({ reason }) => reason === 'ReplicaSetCreateError');
  return { refused: refusal && current, obstacles: refusal?.message ? [creationObstacle(refusal.message)] : ended };
}

/** The statuses of the containers that the workload asks for, without those that the cluster added. */
function ownStatuses({ spec }: Workload, pod: Pod): ContainerStatus[] {
  const names = allContainers(spec.template.spec).map(({ name }) => name);
  return containerStatusesOf(pod).filter(({ name }) => names.includes(name));
}

/** A mesh's proxy keeps a pod running, so the Job never learns how its own containers ended. */
function outcomeBesideSidecar(job: Workload, pod: Pod): 'succeeded' | 'failed' | undefined {
  const { containers, restartPolicy } = job.spec.template.spec;
  const statuses = pod.status?.containerStatuses ?? [];
  const own = statuses.filter((status) => containers.some(({ name }) => name === status.name));
  const hasEnded = own.length > 0 && own.every(({ state }) => state?.terminated);
  if (!hasEnded || !statuses.some(({ state }) => state?.running)) return undefined;
  if (own.every(({ state }) => state?.terminated?.exitCode === 0)) return 'succeeded';
  return restartPolicy === 'Never' ? 'failed' : undefined;
}

function jobFailure(job: Workload, pod: Pod | undefined, otherwise?: string): Assessment {
  const container = pod && ownStatuses(job, pod).findLast((status) => lastTermination(status)?.exitCode);
  const exit = lastTermination(container);
  const cause = (pod && podEnding(pod)) ?? (exit?.reason === 'Error' ? undefined : exit?.reason);
  const reason = exit ? `exit status ${exit.exitCode}${cause ? ` (${cause})` : ''}` : (cause ?? otherwise);
  const log = pod && container && { pod: pod.metadata.name, container: container.name };
  return permanentFailure(`The Job "${job.metadata.name}" failed: ${reason}.`, { log });
}

function assessJob(job: Workload, { pods = [], claims = [], events = [] }: Observed): Assessment {
  const own = livePods(pods.filter(ownedBy(job)));
  const succeeded = own.filter(
    (pod) => pod.status?.phase === 'Succeeded' || outcomeBesideSidecar(job, pod) === 'succeeded',
  );
  const isHeldOpen =
    succeeded.some(({ status }) => status?.phase === 'Running') && succeeded.length >= (job.spec.completions ?? 1);
  if (isHeldOpen || trueCondition(job, 'Complete', 'SuccessCriteriaMet'))
    return { pod: succeeded[0] ?? own[0], done: true, obstacles: [] };
  const stranded = own.find((each) => outcomeBesideSidecar(job, each) === 'failed');
  if (stranded) {
    const mayRetry = (job.status?.failed ?? 0) < (job.spec.backoffLimit ?? 0);
    return mayRetry ? { pod: stranded, stranded, obstacles: [] } : jobFailure(job, stranded);
  }
  const [pod] = own;
  // A Job has its own retry limit, so a crash is final only when the Job reports failure.
  const obstacles = pod ? podObstacles(pod, claims, events).filter(({ log }) => !log) : [];
  const failure = trueCondition(job, 'Failed', 'FailureTarget');
  if (failure && obstacles.length === 0) return jobFailure(job, pod, failure.message);
  if (pod) return { pod, obstacles: failure ? obstacles.map((obstacle) => ({ ...obstacle, graceMs: 0 })) : obstacles };
  const refusal = events.findLast(
    ({ involvedObject, reason }) => involvedObject.uid === job.metadata.uid && reason === 'FailedCreate',
  );
  return { obstacles: refusal?.message ? [creationObstacle(refusal.message)] : [] };
}

export function assess(wanted: KubeObject, observed: Observed): Assessment {
  if (!observed.workloads || !observed.pods) return { obstacles: [] };
  const [workload] = observed.workloads;
  if (!workload || workload.metadata.deletionTimestamp) {
    return permanentFailure(`The ${wanted.kind} "${wanted.metadata.name}" has been deleted.`, {
      hint: 'Run the command again.',
    });
  }
  return wanted.kind === 'Job' ? assessJob(workload, observed) : assessDeployment(workload, observed);
}
