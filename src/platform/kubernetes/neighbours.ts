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
const UNPROBED_START_MS = 25_000;

interface Neighbour {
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
  // A Job, such as a migration, has done its part when it ends.
  if (pod.metadata.ownerReferences?.some(({ kind }) => kind === 'Job'))
    return timeOf(status?.state?.terminated?.finishedAt) || Infinity;
  if (!status?.ready) return status && lastTermination(status) ? 0 : Infinity;
  const ready = pod.status?.conditions?.find(({ type }) => type === 'Ready');
  const isProbed = pod.spec?.containers.find((each) => each.name === name)?.readinessProbe;
  return isProbed && ready?.status === 'True'
    ? timeOf(ready.lastTransitionTime)
    : timeOf(status.state?.running?.startedAt) + UNPROBED_START_MS;
}

/** A ReplicaSet is named after its Deployment and the hash of its template. */
function workloadOf({ metadata: { name, ownerReferences, labels } }: Pod): string {
  const [owner] = ownerReferences ?? [];
  return owner ? `${owner.kind}/${owner.name.replace(`-${labels?.['pod-template-hash']}`, '')}` : name;
}

function awaitedNeighbour(pod: Pod, crashed: ContainerStatus, all: Pod[]): Neighbour | undefined {
  const since = timeOf(pod.metadata.creationTimestamp) - SAME_DEPLOY_MS;
  const others = livePods(all)
    .filter((other) => workloadOf(other) !== workloadOf(pod) && other.status?.phase !== 'Failed')
    .filter(({ metadata }) => timeOf(metadata.creationTimestamp) >= since);
  const sidecars = pod.status?.containerStatuses?.includes(crashed) ? pod.status.containerStatuses : [];
  const neighbours = [
    ...sidecars
      .filter((status) => status !== crashed && !isFailing(status))
      .map(({ name }) => ({ name, servesFrom: containerServesFrom(pod, name) })),
    ...others
      .filter((other) => !containerStatusesOf(other).some(isFailing))
      .map((other) => ({
        name: other.metadata.name,
        servesFrom: Math.max(...(other.spec?.containers ?? []).map(({ name }) => containerServesFrom(other, name))),
      })),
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
