import { valueAt } from '../../base/data.js';
import type { Workload } from '../../kube/kinds.js';
import { findCondition, groupKindOf, type KubeObject, type Labels } from '../../kube/object.js';

export type RolloutStatus = { ready: true } | { ready: false; failed?: boolean; reason: string };

const READY = { ready: true } as const;

function counted(done: number, wanted: number): RolloutStatus {
  return done >= wanted ? READY : { ready: false, reason: `${done} of ${wanted} new pods are ready` };
}

function replicasReady(workload: Workload): RolloutStatus {
  const { replicas = 0, updatedReplicas = 0, availableReplicas = 0 } = workload.status ?? {};
  const progress = findCondition(workload, 'Progressing');
  if (progress?.reason === 'ProgressDeadlineExceeded')
    return { ready: false, failed: true, reason: progress.message ?? progress.reason };
  const strategy = valueAt(workload, ['spec', 'updateStrategy']);
  const isStepwise = valueAt(strategy, ['type']) === 'OnDelete' || valueAt(strategy, ['rollingUpdate', 'partition']);
  if (workload.spec?.paused || isStepwise) return READY;
  const old = replicas - updatedReplicas;
  const result = counted(Math.max(0, Math.min(updatedReplicas, availableReplicas - old)), workload.spec?.replicas ?? 1);
  return result.ready && old > 0 ? { ready: false, reason: 'the old pods are still there' } : result;
}

function daemonsReady(workload: Workload): RolloutStatus {
  const { desiredNumberScheduled = 0, updatedNumberScheduled = 0, numberAvailable = 0 } = workload.status ?? {};
  if (valueAt(workload, ['spec', 'updateStrategy', 'type']) === 'OnDelete') return READY;
  return counted(Math.min(updatedNumberScheduled, numberAvailable), desiredNumberScheduled);
}

function conditionReady(workload: Workload): RolloutStatus {
  const { status, reason, message } = findCondition(workload, 'Ready') ?? {};
  if (status === 'True') return READY;
  return { ready: false, failed: status === 'False', reason: message ?? reason ?? 'it is not ready' };
}

function podReady(pod: Workload): RolloutStatus {
  const phase = valueAt(pod, ['status', 'phase']);
  if (phase === 'Succeeded' || findCondition(pod, 'Ready')?.status === 'True') return READY;
  return { ready: false, failed: phase === 'Failed', reason: phase === 'Failed' ? 'it has failed' : 'it is not ready' };
}

const STATUS_BY_KIND = new Map([
  ['Deployment.apps', replicasReady],
  ['StatefulSet.apps', replicasReady],
  ['DeploymentConfig.apps.openshift.io', replicasReady],
  ['DaemonSet.apps', daemonsReady],
  ['Service.serving.knative.dev', conditionReady],
  ['Pod', podReady],
]);

/** Whether odo knows how to wait for this kind. It does not wait for other custom resources. */
export function rollsOut(object: KubeObject): boolean {
  return STATUS_BY_KIND.has(groupKindOf(object));
}

function isObserved({ kind, metadata, status }: Workload): boolean {
  return kind === 'Pod' || (status?.observedGeneration ?? 0) >= (metadata.generation ?? 1);
}

export function rolloutStatusOf(workload: Workload): RolloutStatus {
  if (!isObserved(workload)) return { ready: false, reason: 'its controller has not seen it yet' };
  return STATUS_BY_KIND.get(groupKindOf(workload))?.(workload) ?? READY;
}

/** The labels that select only the pods of a StatefulSet's or DaemonSet's latest template. */
export function revisionLabels(workload: Workload): Labels | undefined {
  const revision = workload.status?.updateRevision;
  const generation = workload.metadata.annotations?.['deprecated.daemonset.template.generation'];
  if (!isObserved(workload)) return undefined;
  if (revision) return { ...workload.spec?.selector?.matchLabels, 'controller-revision-hash': revision };
  return generation ? { ...workload.spec?.selector?.matchLabels, 'pod-template-generation': generation } : undefined;
}
