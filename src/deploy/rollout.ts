import { UserError } from '../base/errors.js';
import type { Pod, Workload } from '../kube/kinds.js';
import { describeObject, groupKindOf, hasLabels, type KubeObject, TYPES } from '../kube/object.js';
import { podTemplateOf } from '../kube/pod-template.js';
import { retryWithNumericUsers, withNumericUsers } from '../objects/numeric-users.js';
import { podFailure } from '../platform/kubernetes/await-pod.js';
import { allowForNeighbours } from '../platform/kubernetes/neighbours.js';
import { isFinalWithoutEvents, podObstacles, type Obstacle } from '../platform/kubernetes/obstacles.js';
import { livePods } from '../platform/kubernetes/pods.js';
import { rolloutStatusOf, revisionLabels, rollsOut } from '../render/deploy/readiness.js';
import { type Context, step } from '../base/context.js';
import type { Applied } from './execute.js';
import type { DeployTarget } from './target.js';

interface Waiting {
  target: DeployTarget;
  signal: AbortSignal;
  onProgress: (text: string) => void;
}

type PodFilter = (pod: Pod) => boolean;

/** Follows one workload and the pods of its latest template, until it is ready or cannot be. */
class Rollout {
  private readonly ending = new AbortController();
  private reason = 'it is not ready';
  private obstacle?: Obstacle;
  private newest?: Pod;
  private watchesPods = false;
  /** Ends the wait if the same obstacle lasts for its whole grace period. */
  private gracePeriod?: { id: string; timer: NodeJS.Timeout };

  constructor(
    private readonly waiting: Waiting,
    private readonly workload: Workload,
  ) {}

  async wait(isOwn?: PodFilter): Promise<void> {
    const { target, signal: outer } = this.waiting;
    const { apiVersion, kind, metadata } = this.workload;
    const limitMs = target.component.preferences.pushTimeoutMs;
    const deadline = AbortSignal.timeout(limitMs);
    const signal = AbortSignal.any([outer, deadline, this.ending.signal]);
    const itself = { namespace: metadata.namespace, fields: { 'metadata.name': metadata.name } };
    try {
      for await (const [now] of target.cluster.watch<Workload>({ apiVersion, kind }, itself, signal)) {
        if (!now) throw new UserError(`${describeObject(this.workload)} was deleted during its rollout.`);
        const readiness = rolloutStatusOf(now);
        if (readiness.ready) return;
        this.reason = readiness.reason;
        if (readiness.failed) throw await this.failure('failed');
        const labels = revisionLabels(now);
        if (kind === TYPES.pod.kind) isOwn ??= (pod) => pod.metadata.name === metadata.name;
        else isOwn ??= labels && ((pod) => hasLabels(pod, labels));
        if (isOwn && !this.watchesPods) this.watchPods(isOwn, signal).catch((error) => this.ending.abort(error));
        this.waiting.onProgress(this.obstacle?.message ?? this.reason);
      }
    } catch (error) {
      if (deadline.aborted) throw await this.failure(`is not ready after ${Math.round(limitMs / 1000)} s`);
      throw signal.aborted ? signal.reason : error;
    } finally {
      clearTimeout(this.gracePeriod?.timer);
      this.ending.abort();
    }
  }

  private async watchPods(isOwn: PodFilter, signal: AbortSignal): Promise<void> {
    this.watchesPods = true;
    const { namespace } = this.workload.metadata;
    for await (const all of this.waiting.target.cluster.watch<Pod>(TYPES.pod, { namespace }, signal)) {
      const pods = livePods(all.filter(isOwn));
      const obstacles = pods.flatMap((pod) =>
        podObstacles(pod, [], []).map((each) => allowForNeighbours(each, pod, all)),
      );
      const fatal = obstacles.find(isFinalWithoutEvents);
      [this.newest] = pods;
      this.obstacle = fatal ?? obstacles[0];
      this.waiting.onProgress(this.obstacle?.message ?? this.reason);
      if (fatal?.graceMs === 0) throw await this.failure('failed');
      if (fatal?.id === this.gracePeriod?.id) continue;
      clearTimeout(this.gracePeriod?.timer);
      const giveUp = (): void => void this.failure('failed').then((error) => this.ending.abort(error));
      this.gracePeriod = fatal && { id: fatal.id, timer: setTimeout(giveUp, fatal.graceMs).unref() };
    }
  }

  private failure(what: string): Promise<UserError> {
    const { obstacle, newest, workload } = this;
    // A mesh may put its proxy first in the pod.
    const container = (podTemplateOf(workload) ?? newest)?.spec?.containers[0]?.name;
    const log = obstacle?.log ?? (newest && container ? { pod: newest.metadata.name, container } : undefined);
    const slow =
      'Check that the app listens on the port of its readiness probe. If it only needs time, raise the preference PushTimeout.';
    const finished =
      "Its command must keep running. Unless a manifest gives another, that is the Dockerfile's `CMD`, not the devfile's run command.";
    return podFailure(this.waiting.target.cluster, workload, {
      message: `${describeObject(workload)} ${what}: ${obstacle?.message ?? `${this.reason}.`}`,
      hint: obstacle?.hasFinished ? finished : (obstacle?.hint ?? (what === 'failed' ? undefined : slow)),
      log,
    });
  }
}

async function awaitWorkload(waiting: Waiting, workload: Workload): Promise<void> {
  const { target, signal, onProgress } = waiting;
  const { spec } = workload;
  const options = { timeoutMs: target.component.preferences.pushTimeoutMs, signal, onProgress };
  if (groupKindOf(workload) === 'Job.batch') {
    if (!spec?.suspend) await target.platform.awaitPod(workload, options);
    return;
  }
  const startsPods = groupKindOf(workload) === 'Deployment.apps' && spec?.replicas !== 0 && !spec?.paused;
  if (!startsPods) return new Rollout(waiting, workload).wait();

  // `awaitPod` gives the best diagnosis of a first pod that does not start. `Rollout` then waits for the others.
  const { labels } = await target.platform
    .awaitPod(workload, { ...options, allowForNeighbours: true })
    .catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(`${describeObject(workload)} failed: ${error.message}`, {
        hint: error.hint,
        detail: error.detail,
      });
    });
  const revision = { ...spec?.selector?.matchLabels, 'pod-template-hash': labels['pod-template-hash'] ?? '' };
  return new Rollout(waiting, workload).wait((pod) => hasLabels(pod, revision));
}

/** odo may set the user only in a workload that it derived. A user's own manifest is never changed. */
async function awaitApplied(context: Context, waiting: Waiting, applied: Applied): Promise<void> {
  const { target, signal } = waiting;
  const { wanted, derived } = applied;
  const ownWorkloads = (): KubeObject[] => (derived ? [applied.wanted] : []);
  await retryWithNumericUsers({ ...context, signal }, target.platform, ownWorkloads, async (images) => {
    if (images.length > 0) {
      applied.wanted = withNumericUsers(wanted, images);
      applied.stored = await target.platform.apply(applied.wanted);
    }
    await awaitWorkload(waiting, applied.stored as Workload);
  });
}

/** Waits for all the workloads at once, and fails with the first that cannot roll out. */
export async function awaitRollouts(
  context: Context,
  target: DeployTarget,
  applied: Applied[],
  others: KubeObject[],
): Promise<void> {
  const all = [...applied, ...others.map((stored) => ({ wanted: stored, stored }))];
  const workloads = all.filter(({ stored }) => rollsOut(stored) || groupKindOf(stored) === 'Job.batch');
  if (workloads.length === 0) return;
  const ending = new AbortController();
  const signal = AbortSignal.any([context.signal, ending.signal]);
  await step(context, 'Waiting for the rollout', (progress) => {
    const waits = workloads.map((each) => {
      const onProgress = (text: string): void => progress({ text: `${each.stored.metadata.name}: ${text}` });
      return awaitApplied(context, { target, signal, onProgress }, each);
    });
    return Promise.all(waits).finally(() => ending.abort());
  });
}
