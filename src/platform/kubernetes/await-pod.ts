import { setMaxListeners } from 'node:events';
import { UserError } from '../../base/errors.js';
import type { Pod, Workload } from '../../kube/kinds.js';
import { refOf, TYPES, type KubeObject, type ObjectType } from '../../kube/object.js';
import type { Cluster, ObjectSelection } from '../../cluster/cluster.js';
import type { PodState, WaitOptions } from '../platform.js';
import { hintForKnownCause } from '../known-causes.js';
import { allowForNeighbours } from './neighbours.js';
import { cannotPull, containerStatusesOf, podProgress, type Obstacle } from './obstacles.js';
import { podEnding, podState } from './pods.js';
import { assess, EVENT, REPLICA_SET, type Observed } from './workloads.js';

const LOG_LINES = 20;
// Events and claims are needed only to explain a delay, so they are not watched unless the pod is slow to start.
const EXPLAIN_AFTER_MS = 1_000;

/** Watches a workload and its related objects, and lets the caller wait for the next change. */
class Observer {
  readonly observed: Observed = {};
  private readonly stopping = new AbortController();
  private readonly timers: NodeJS.Timeout[] = [];
  private failure?: { error: unknown };
  private wake?: () => void;
  private changed = false;

  constructor(
    private readonly cluster: Cluster,
    { apiVersion, kind, metadata, spec }: Workload,
    { signal, allowForNeighbours }: WaitOptions,
  ) {
    setMaxListeners(0, this.stopping.signal);
    signal?.addEventListener('abort', () => this.notify(), { signal: this.stopping.signal });
    const { namespace } = metadata;
    const labels = spec?.selector?.matchLabels;
    void this.follow('workloads', { apiVersion, kind }, { namespace, fields: { 'metadata.name': metadata.name } });
    void this.follow('pods', TYPES.pod, { namespace, labels });
    if (kind !== 'Job') void this.follow('replicaSets', REPLICA_SET, { namespace, labels });
    if (allowForNeighbours) void this.follow('neighbours', TYPES.pod, { namespace });
    const explain = (): void => {
      void this.follow('events', EVENT, { namespace });
      void this.follow('claims', TYPES.claim, { namespace });
    };
    this.timers.push(setTimeout(explain, EXPLAIN_AFTER_MS));
  }

  async nextChange(limitMs: number): Promise<void> {
    const timer = setTimeout(() => this.notify(), Math.min(limitMs, 60_000));
    if (!this.changed) await new Promise<void>((resolve) => (this.wake = resolve));
    clearTimeout(timer);
    this.changed = false;
    if (this.failure) throw this.failure.error;
  }

  stop(): void {
    this.timers.forEach(clearTimeout);
    this.stopping.abort();
  }

  private notify(): void {
    this.changed = true;
    this.wake?.();
  }

  private async follow(key: keyof Observed, type: ObjectType, selection: ObjectSelection): Promise<void> {
    try {
      for await (const objects of this.cluster.watch(type, selection, this.stopping.signal)) {
        Object.assign(this.observed, { [key]: objects });
        this.notify();
      }
    } catch (error) {
      if (key === 'events' || key === 'claims') return;
      this.failure = { error };
      this.notify();
    }
  }
}

async function lastLines(cluster: Cluster, workload: KubeObject, log: Obstacle['log']): Promise<string | undefined> {
  if (!log) return undefined;
  const path = await cluster.pathOf({ ...TYPES.pod, name: log.pod, namespace: workload.metadata.namespace });
  // The container may have restarted and logged nothing yet, so also try the previous container's log.
  for (const previous of [false, true]) {
    const query = { container: log.container, tailLines: LOG_LINES, previous };
    const text = await cluster.api.text(`${path}/log`, { query }).catch(() => '');
    if (text.trim() && !text.startsWith('unable to retrieve container logs')) return text.trimEnd();
  }
  return undefined;
}

/** The error for a pod that does not start, with the end of its log. */
export async function podFailure(
  cluster: Cluster,
  workload: KubeObject,
  { message, hint, log }: Pick<Obstacle, 'message' | 'hint' | 'log'>,
): Promise<UserError> {
  const detail = await lastLines(cluster, workload, log);
  return new UserError(message, { hint: hintForKnownCause(message, detail) ?? hint, detail });
}

/** The kubelet waits up to five minutes between pulls, which is too long when the user has just pushed the image. */
function isStuckOnPull(pod: Pod): boolean {
  return containerStatusesOf(pod).some((container) => cannotPull(container) && container.restartCount === 0);
}

/**
 * Makes the controller retry now. Its last failure may be old, since it backs off for up to 16 minutes, but any change
 * to the ReplicaSet triggers a retry.
 */
async function triggerRetry(cluster: Cluster, replicaSet: KubeObject): Promise<void> {
  const annotations = { 'odo.dev/retried-at': new Date().toISOString() };
  await cluster.patch(refOf(replicaSet), { metadata: { annotations } }).catch(() => undefined);
}

export async function awaitWorkload(cluster: Cluster, workload: KubeObject, options: WaitOptions): Promise<PodState> {
  const { timeoutMs, signal, onProgress } = options;
  const deadline = performance.now() + timeoutMs;
  const observer = new Observer(cluster, workload as Workload, options);
  let firstSeen = new Map<string, number>();
  let stuckFromBefore: (string | undefined)[] | undefined;
  let endedBefore: (string | undefined)[] | undefined;
  const deleted = new Set<string | undefined>();
  let retryTriggered = false;
  let reported: string | undefined;
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { observed } = observer;
      // Pods that were evicted long ago stay listed, and say nothing about this attempt.
      endedBefore ??= observed.pods?.filter(podEnding).map(({ metadata }) => metadata.uid);
      const pods = observed.pods?.filter(
        ({ metadata }) => workload.kind === 'Job' || !endedBefore?.includes(metadata.uid),
      );
      const { pod, done, refused, stranded, obstacles: found } = assess(workload, { ...observed, pods });
      if (done) return podState(pod ?? { ...TYPES.pod, metadata: workload.metadata, status: { phase: 'Succeeded' } });

      stuckFromBefore ??= observed.pods?.filter(isStuckOnPull).map(({ metadata }) => metadata.uid);
      const isStuck = deleted.size === 0 && workload.kind !== 'Job' && stuckFromBefore?.includes(pod?.metadata.uid);
      if (pod && (isStuck || stranded) && !deleted.has(pod.metadata.uid)) {
        deleted.add(pod.metadata.uid);
        await cluster.delete({ ...TYPES.pod, ...pod.metadata });
      }
      if (refused && !retryTriggered) await triggerRetry(cluster, refused);
      retryTriggered ||= refused !== undefined;
      const isLeaving = pod && deleted.has(pod.metadata.uid);
      const obstacles =
        isLeaving || (options.allowForNeighbours && !observed.neighbours)
          ? []
          : found.map((each) => allowForNeighbours(each, pod, observed.neighbours));

      const now = performance.now();
      firstSeen = new Map(obstacles.map(({ id }) => [id, firstSeen.get(id) ?? now]));
      const permanentAt = ({ id, graceMs }: Obstacle): number => (firstSeen.get(id) ?? now) + graceMs;
      const fatal = obstacles.find((obstacle) => permanentAt(obstacle) <= now);
      if (fatal) throw await podFailure(cluster, workload, fatal);
      const progress = obstacles[0]?.message ?? podProgress(pod, observed.events ?? []);
      if (now >= deadline) {
        throw await podFailure(cluster, workload, {
          message: `Gave up on "${workload.metadata.name}" after ${Math.round(timeoutMs / 1000)} s: ${progress}`,
          hint: 'If it only needs more time, raise the limit with `odo preference set PushTimeout SECONDS`.',
          log: obstacles[0]?.log,
        });
      }
      if (progress !== reported) onProgress?.(progress);
      reported = progress;
      await observer.nextChange(Math.min(deadline, ...obstacles.map(permanentAt)) - now);
    }
  } finally {
    observer.stop();
  }
}
