import { isDeepStrictEqual } from 'node:util';
import type { ClusterEvent, Pod, Workload } from '../../kube/kinds.js';
import type { Condition, KubeObject } from '../../kube/object.js';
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
}

export interface Assessment {
  /** The pod that is being waited for, once there is one. */
  pod?: Pod;
  done?: boolean;
  /** The ReplicaSet whose pod the cluster refuses. */
  refused?: Workload;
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

function assessJob(job: Workload, { pods = [], claims = [], events = [] }: Observed): Assessment {
  const own = livePods(pods.filter(ownedBy(job)));
  const succeeded = own.find(({ status }) => status?.phase === 'Succeeded');
  if (trueCondition(job, 'Complete', 'SuccessCriteriaMet'))
    return { pod: succeeded ?? own[0], done: true, obstacles: [] };
  const [pod] = own;
  // A Job has its own retry limit, so a crash is final only when the Job reports failure.
  const obstacles = pod ? podObstacles(pod, claims, events).filter(({ log }) => !log) : [];
  const failure = trueCondition(job, 'Failed', 'FailureTarget');
  if (failure && obstacles.length === 0) {
    const container = pod && containerStatusesOf(pod).find((status) => lastTermination(status)?.exitCode);
    const exit = lastTermination(container);
    const cause = (pod && podEnding(pod)) ?? (exit?.reason === 'Error' ? undefined : exit?.reason);
    const reason = exit ? `exit status ${exit.exitCode}${cause ? ` (${cause})` : ''}` : (cause ?? failure.message);
    const log = pod && container && { pod: pod.metadata.name, container: container.name };
    return permanentFailure(`The Job "${job.metadata.name}" failed: ${reason}.`, { log });
  }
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
