/**
 * Many apps exit when their database does not answer, and rely on being restarted. So a crash proves nothing while
 * something that came with the app is still starting. All times here are the cluster's.
 */
import type { ContainerStatus, Pod } from '../../kube/kinds.js';
import { cannotPull, containerStatusesOf, type Obstacle } from './obstacles.js';
import { lastTermination, livePods } from './pods.js';

/** A pod that was created more than this long before the app's did not come with it. */
const SAME_DEPLOY_MS = 60_000;
/** The time that a server with no readiness probe is given to open its port. */
export const UNPROBED_START_MS = 25_000;

export interface Neighbour {
  name: string;
  /** When it began to serve. `Infinity` while it is starting. */
  servesFrom: number;
}

const timeOf = (text: string | undefined): number => Date.parse(text ?? '') || 0;

function isFailing(status: ContainerStatus): boolean {
  return !status.ready && (cannotPull(status) || !!lastTermination(status)?.exitCode);
}

function containerServesFrom(pod: Pod, name: string): number {
  const status = containerStatusesOf(pod).find((each) => each.name === name);
  if (!status?.ready) return status && lastTermination(status) ? 0 : Infinity;
  const ready = pod.status?.conditions?.find(({ type }) => type === 'Ready');
  const isProbed = pod.spec?.containers.find((each) => each.name === name)?.readinessProbe;
  return isProbed && ready?.status === 'True'
    ? timeOf(ready.lastTransitionTime)
    : timeOf(status.state?.running?.startedAt) + UNPROBED_START_MS;
}

function podServesFrom(pod: Pod): number {
  if (!pod.metadata.ownerReferences?.some(({ kind }) => kind === 'Job'))
    return Math.max(...(pod.spec?.containers ?? []).map(({ name }) => containerServesFrom(pod, name)));
  // A Job, such as a migration, has done its part when a container ends. A mesh's proxy beside it never does.
  const statuses = pod.status?.containerStatuses ?? [];
  return Math.max(0, ...statuses.map(({ state }) => timeOf(state?.terminated?.finishedAt))) || Infinity;
}

/** A ReplicaSet is named after its Deployment and the hash of its template. */
function workloadOf({ metadata: { name, ownerReferences, labels } }: Pod): string {
  const [owner] = ownerReferences ?? [];
  return owner ? `${owner.kind}/${owner.name.replace(`-${labels?.['pod-template-hash']}`, '')}` : name;
}

function podsThatCameWith(pod: Pod, all: Pod[]): Pod[] {
  const since = timeOf(pod.metadata.creationTimestamp) - SAME_DEPLOY_MS;
  return livePods(all)
    .filter((other) => workloadOf(other) !== workloadOf(pod) && other.status?.phase !== 'Failed')
    .filter(({ metadata }) => timeOf(metadata.creationTimestamp) >= since);
}

/** A pod that is failing itself is not waited for. */
function asNeighbours(pods: Pod[]): Neighbour[] {
  return pods
    .filter((pod) => !containerStatusesOf(pod).some(isFailing))
    .map((pod) => ({ name: pod.metadata.name, servesFrom: podServesFrom(pod) }));
}

function awaitedNeighbour(pod: Pod, crashed: ContainerStatus, all: Pod[]): Neighbour | undefined {
  const others = podsThatCameWith(pod, all);
  const sidecars = pod.status?.containerStatuses?.includes(crashed) ? pod.status.containerStatuses : [];
  const neighbours = [
    ...sidecars
      .filter((status) => status !== crashed && !isFailing(status))
      .map(({ name }) => ({ name, servesFrom: containerServesFrom(pod, name) })),
    ...asNeighbours(others),
  ];
  // The app may need another that is itself waiting for its restart, so every crash counts.
  const attempts = [crashed, ...others.flatMap(containerStatusesOf).filter(isFailing)]
    .map((status) => timeOf(lastTermination(status)?.startedAt))
    .filter(Boolean);
  return neighbours.find(({ servesFrom }) => servesFrom >= Math.min(...attempts));
}

/** Turns a crash into a delay until the container has been tried with all its neighbours up. */
export function allowForNeighbours(obstacle: Obstacle, pod: Pod | undefined, pods: Pod[] | undefined): Obstacle {
  const crashed = pod && containerStatusesOf(pod).find(({ name }) => name === obstacle.log?.container);
  if (!pod || !pods || !crashed || obstacle.id !== `crash ${crashed.name}`) return obstacle;
  const neighbour = lastTermination(crashed)?.reason !== 'OOMKilled' && awaitedNeighbour(pod, crashed, pods);
  if (!neighbour) return obstacle;
  return { ...obstacle, message: `${obstacle.message} It may need "${neighbour.name}" to be up.`, graceMs: Infinity };
}

/** The pods that were not yet up when a Job's last attempt began, if that ended with an error. Soonest first. */
export function neighboursLateFor(jobName: string, pods: Pod[]): Neighbour[] {
  const pod = livePods(pods).find((each) => workloadOf(each) === `Job/${jobName}`);
  const exit = pod?.status?.containerStatuses?.map(lastTermination).find((each) => each?.exitCode);
  if (!pod || !exit || exit.reason === 'OOMKilled') return [];
  return asNeighbours(podsThatCameWith(pod, pods))
    .filter(({ servesFrom }) => servesFrom >= timeOf(exit.startedAt))
    .sort((a, b) => a.servesFrom - b.servesFrom || 0);
}
