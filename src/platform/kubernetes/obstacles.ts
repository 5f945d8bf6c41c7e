import type { ClusterEvent, ContainerStatus, Pod } from '../../kube/kinds.js';
import type { KubeObject } from '../../kube/object.js';
import { allContainers } from '../../kube/pod-spec.js';
import { lastTermination, podEnding } from './pods.js';
import { NO_SHELL, NO_SHELL_HINT, saysShellIsMissing } from '../missing-shell.js';

/** A problem that keeps a pod from running. */
export interface Obstacle {
  /** Stays the same for as long as the same problem persists. */
  id: string;
  message: string;
  hint?: string;
  /** How long the problem must last before it counts as permanent. `Infinity` means that it is only a delay. */
  graceMs: number;
  /** The container has ended with 0, as one with no server to run does. */
  hasFinished?: boolean;
  /** The log that explains it. */
  log?: { pod: string; container: string };
}

const GRACE_MS = {
  // Allows one retry, in case the rejection is from an earlier push.
  admission: 1_000,
  // A quota's usage is updated shortly after the old pod is deleted.
  quota: 3_000,
  // Covers the kubelet's first retry, which comes after 10 s.
  retry: 12_000,
  // Autoscalers check for pending pods every 10 s, and only then report that they are adding a node.
  scaleUp: 12_000,
  // A storage class or volume may arrive together with its claim.
  claim: 3_000,
};
const SHORT_RUN_MS = 10_000;
const ORDINARY_WAITS = ['', 'ContainerCreating', 'PodInitializing'];
/** A pod that is ended this often in a row will not get to run. */
const ENDED_PODS_LIMIT = 3;
const PULL_FAILURES = ['ErrImagePull', 'ImagePullBackOff', 'InvalidImageName', 'ErrImageNeverPull'];

export function cannotPull({ state }: ContainerStatus): boolean {
  return PULL_FAILURES.includes(state?.waiting?.reason ?? '');
}

export function containerStatusesOf({ status }: Pod): ContainerStatus[] {
  return [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])];
}

/** Describes the error that a controller got when it tried to create the pod. */
export function creationObstacle(reason: string): Obstacle {
  const message = `The cluster refused to create the pod: ${reason.replace(/^Error creating: /, '')}`;
  if (/serviceaccount "[^"]*" not found|status unknown for quota|failed calling webhook/.test(reason)) {
    return { id: 'creation', message, graceMs: GRACE_MS.retry };
  }
  if (/exceeded quota/.test(reason)) {
    const hint = "Lower the devfile's memory and CPU, delete what you no longer need, or have the quota raised.";
    return { id: 'creation', message, hint, graceMs: GRACE_MS.quota };
  }
  const hint = "To satisfy this rule, change the devfile's limits, `pod-overrides` or `container-overrides`.";
  return { id: 'creation', message, hint, graceMs: GRACE_MS.admission };
}

function pullObstacle(container: ContainerStatus, podEvents: ClusterEvent[]): Obstacle {
  const { reason, message = '' } = container.state?.waiting ?? {};
  // During back-off, older kubelets omit the cause from the status, so take it from the events.
  const told = podEvents.findLast((event) => event.message?.startsWith(`Failed to pull image "${container.image}"`));
  const cause = (reason === 'ImagePullBackOff' && told?.message) || message;
  const final = /not found|unknown|denied|unauthorized|forbidden|invalid|no match|Never/i.test(`${reason} ${cause}`);
  return {
    id: `pull ${container.name}`,
    message: `The image "${container.image}" of the container "${container.name}" cannot be pulled: ${cause}`,
    hint: 'Check its name and tag, and that the cluster can reach the registry and has permission to pull from it.',
    graceMs: final ? 0 : GRACE_MS.retry,
  };
}

function startObstacle({ name, image }: ContainerStatus, cause: string): Obstacle {
  if (saysShellIsMissing(cause)) {
    return {
      id: `start ${name}`,
      message: `The image "${image}" of the container "${name}" ${NO_SHELL}`,
      hint: NO_SHELL_HINT,
      graceMs: 0,
    };
  }
  return {
    id: `start ${name}`,
    message: `The container "${name}" cannot start: ${cause}`,
    hint: 'Check its image, command and environment in the devfile.',
    // The missing object may be about to be created, or the runtime may be busy.
    graceMs: /(secret|configmap) "[^"]*" not found|timed out|deadline|is reserved/.test(cause) ? GRACE_MS.retry : 0,
  };
}

function crashObstacle(pod: Pod, container: ContainerStatus): Obstacle | undefined {
  const { name, restartCount, state } = container;
  const exit = lastTermination(container);
  const isInit = pod.status?.initContainerStatuses?.includes(container);
  if (!exit || state?.running || (isInit && exit.exitCode === 0)) return undefined;
  const limit = pod.spec && allContainers(pod.spec).find((spec) => spec.name === name)?.resources?.limits?.memory;
  const outOfMemory = exit.reason === 'OOMKilled';
  const isPlain = exit.reason === 'Error' || exit.reason === 'Completed';
  const words = [!isPlain && exit.reason, exit.message?.trim()].filter(Boolean).join(': ');
  const how = outOfMemory
    ? `it exceeds its memory limit${limit ? ` of ${limit}` : ''} (OOMKilled)`
    : `exit status ${exit.exitCode}${words && ` (${words})`}`;
  const ranMs = Date.parse(exit.finishedAt ?? '') - Date.parse(exit.startedAt ?? '');
  // One crash may be a fluke, and a container that was killed by a signal gets more retries.
  const looping = !(ranMs > SHORT_RUN_MS) && restartCount >= (exit.exitCode > 128 ? 3 : 1);
  return {
    id: `crash ${name}`,
    message: `The ${isInit ? 'init ' : ''}container "${name}" ${looping ? 'keeps stopping' : 'stopped'}: ${how}.`,
    hint: outOfMemory ? 'Raise its `memoryLimit`.' : 'Check its image, command and environment in the devfile.',
    graceMs: looping ? 0 : Infinity,
    hasFinished: exit.exitCode === 0,
    log: { pod: pod.metadata.name, container: name },
  };
}

function containerObstacle(pod: Pod, container: ContainerStatus, podEvents: ClusterEvent[]): Obstacle | undefined {
  if (container.state?.running) return undefined;
  if (cannotPull(container)) return pullObstacle(container, podEvents);
  const { reason = '', message = reason } = container.state?.waiting ?? {};
  if (/^(Create|Run)Container\w*Error$/.test(reason)) return startObstacle(container, message);
  const exit = lastTermination(container);
  if (exit?.reason === 'StartError' || exit?.reason === 'ContainerCannotRun') {
    return startObstacle(container, exit.message ?? exit.reason);
  }
  const crash = crashObstacle(pod, container);
  if (crash || ORDINARY_WAITS.includes(reason)) return crash;
  const words = message && message !== reason ? `${reason}: ${message}` : reason;
  return {
    id: `wait ${container.name}`,
    message: `The container "${container.name}" is waiting: ${words}`,
    graceMs: Infinity,
  };
}

function claimObstacle(claim: KubeObject, events: ClusterEvent[]): Obstacle | undefined {
  const failure = events.findLast(
    ({ involvedObject, reason }) =>
      involvedObject.uid === claim.metadata.uid && (reason === 'ProvisioningFailed' || reason === 'FailedBinding'),
  );
  if (!failure) return undefined;
  const final = /storageclass.* not found|no storage class is set/.test(failure.message ?? '');
  return {
    id: `claim ${claim.metadata.name}`,
    message: `The volume claim "${claim.metadata.name}" cannot be bound: ${failure.message}`,
    hint: 'Choose a storage class that the cluster has (`odo doctor` lists them), or make the volume ephemeral.',
    graceMs: final ? GRACE_MS.claim : Infinity,
  };
}

function schedulingObstacle(pod: Pod, podEvents: ClusterEvent[]): Obstacle | undefined {
  const condition = pod.status?.conditions?.find(({ type }) => type === 'PodScheduled');
  if (condition?.status === 'False' && condition.reason !== 'Unschedulable') {
    const words = [condition.reason, condition.message].filter(Boolean).join(': ');
    return { id: 'scheduling', message: `The pod is not scheduled: ${words}`, graceMs: Infinity };
  }
  if (condition?.reason !== 'Unschedulable') return undefined;
  const reasons = podEvents.map(({ reason }) => reason);
  const mayBecomeSchedulable =
    pod.status?.nominatedNodeName ||
    reasons.some((reason) => reason === 'TriggeredScaleUp' || reason === 'Nominated') ||
    condition.message?.includes('unbound immediate PersistentVolumeClaims');
  return {
    id: 'scheduling',
    message: `The pod cannot be scheduled: ${condition.message}`,
    hint: "Lower the devfile's memory and CPU requests, or make room on the cluster.",
    graceMs: mayBecomeSchedulable ? Infinity : GRACE_MS.scaleUp,
  };
}

function mountObstacle(pod: Pod, podEvents: ClusterEvent[]): Obstacle | undefined {
  const started = pod.status?.conditions?.some(
    ({ type, status }) => type === 'PodReadyToStartContainers' && status === 'True',
  );
  const warning = podEvents.findLast(({ type, reason }) => type === 'Warning' && reason !== 'FailedScheduling');
  if (!warning?.message) return undefined;
  if (started || podEvents.some(({ reason }) => reason === 'Pulling')) {
    const isLatest = warning === podEvents.at(-1);
    const message = `The cluster reports ${warning.reason}: ${warning.message}`;
    return isLatest ? { id: 'warning', message, graceMs: Infinity } : undefined;
  }
  const missing = /(secret|configmap) "[^"]*" not found/.test(warning.message);
  return {
    id: 'setup',
    message: `The pod cannot be set up: ${warning.message}`,
    graceMs: missing ? GRACE_MS.retry : Infinity,
  };
}

/** @param pods those that the cluster has ended, newest first. Their controller replaces each. */
export function endedPodsObstacle(pods: Pod[]): Obstacle | undefined {
  const [reason, ...earlier] = pods.flatMap((pod) => podEnding(pod) ?? []);
  if (!reason) return undefined;
  const isLooping = earlier.length + 1 >= ENDED_PODS_LIMIT;
  return {
    id: 'ended',
    message: `The cluster ${isLooping ? 'keeps ending' : 'has ended'} the pod: ${reason}`,
    hint: "Check the devfile's memory and volume sizes against what the node has.",
    graceMs: isLooping ? GRACE_MS.retry : Infinity,
  };
}

/** Returns everything that blocks a pod, the most informative first. */
export function podObstacles(pod: Pod, claims: KubeObject[], events: ClusterEvent[]): Obstacle[] {
  const podEvents = events.filter(({ involvedObject }) => involvedObject.uid === pod.metadata.uid);
  const claimNames = (pod.spec?.volumes ?? []).map((volume) => volume.persistentVolumeClaim?.claimName);
  const unbound = claims.filter(
    ({ metadata, status }) => claimNames.includes(metadata.name) && (status as { phase?: string }).phase !== 'Bound',
  );
  return [
    ...containerStatusesOf(pod).map((container) => containerObstacle(pod, container, podEvents)),
    ...unbound.map((claim) => claimObstacle(claim, events)),
    schedulingObstacle(pod, podEvents),
    mountObstacle(pod, podEvents),
  ].filter((obstacle) => obstacle !== undefined);
}

export function podProgress(pod: Pod | undefined, events: ClusterEvent[]): string {
  if (!pod) return 'waiting for the pod to be created';
  const latest = events.findLast(({ involvedObject }) => involvedObject.uid === pod.metadata.uid);
  if (latest?.reason === 'Pulling' && latest.message) return latest.message.replace(/^P/, 'p');
  // An init container that is ready while it runs is a sidecar, which the pod does not wait for.
  const preparing = pod.status?.initContainerStatuses?.find(({ state, ready }) => state?.running && !ready);
  if (preparing) return `running the init container "${preparing.name}"`;
  return containerStatusesOf(pod).length > 0 ? 'starting the containers' : 'waiting for a node';
}

/** For a caller that reads no events. Only events tell whether an autoscaler is adding a node for an unscheduled pod. */
export function isFinalWithoutEvents({ id, graceMs }: Obstacle): boolean {
  return graceMs < Infinity && id !== 'scheduling';
}
