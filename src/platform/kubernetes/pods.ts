import type { ContainerStatus, Pod, Termination } from '../../kube/kinds.js';
import type { ContainerState, PodState } from '../platform.js';

export function lastTermination(status: ContainerStatus | undefined): Termination | undefined {
  return status?.state?.terminated ?? status?.lastState?.terminated;
}

function containerState(name: string, status: ContainerStatus | undefined): ContainerState {
  const exit = lastTermination(status);
  const restartedAt = status?.restartCount ? status.state?.running?.startedAt : undefined;
  return {
    name,
    running: status?.state?.running !== undefined,
    restarts: status?.restartCount ?? 0,
    ...(restartedAt && { restartedAt }),
    ...(exit && {
      lastExit: {
        reason: exit.reason ?? 'Error',
        code: exit.exitCode,
        ...(exit.message?.trim() && { message: exit.message.trim() }),
      },
    }),
  };
}

/** Why the pod as a whole was ended, such as by an eviction or because its node refused it. */
export function podEnding({ status }: Pod): string | undefined {
  if (status?.phase !== 'Failed') return undefined;
  const told = status.reason ? status : status.conditions?.find(({ type }) => type === 'DisruptionTarget');
  return [told?.reason, told?.message?.trim()].filter(Boolean).join(': ') || undefined;
}

export function podState(pod: Pod): PodState {
  const { metadata, spec, status } = pod;
  const ended = podEnding(pod);
  const statusOf = (name: string): ContainerStatus | undefined =>
    status?.containerStatuses?.find((container) => container.name === name);
  return {
    name: metadata.name,
    uid: metadata.uid ?? '',
    phase: status?.phase ?? 'Pending',
    labels: metadata.labels ?? {},
    startTime: status?.startTime,
    ...(ended && { ended }),
    containers: (spec?.containers ?? []).map(({ name }) => containerState(name, statusOf(name))),
  };
}

export function isRunning(pod: Pod): boolean {
  return podState(pod).containers.every(({ running }) => running);
}

/** Returns the pods that are not being deleted, newest first. */
export function livePods(pods: Pod[]): Pod[] {
  const created = (pod: Pod): number => Date.parse(pod.metadata.creationTimestamp ?? '');
  return pods.filter((pod) => !pod.metadata.deletionTimestamp).sort((a, b) => created(b) - created(a));
}
