import { messageOf, UserError } from '../../base/errors.js';
import type { Workload } from '../../kube/kinds.js';
import { describeObject } from '../../kube/object.js';
import type { PodState, WaitOptions } from '../platform.js';
import type { Pods } from './pods.js';
import { MissingReference } from './references.js';
import { podKey, type Store } from './store.js';

/** The background task that starts a workload's pod. `awaitPod` waits for it. */
interface Rollout {
  workload: Workload;
  outcome: Promise<PodState | undefined>;
  /** True once the rollout has produced a pod. The pod's state may have changed since. */
  succeeded: boolean;
  controller: AbortController;
  warnings: string[];
  progress?: string;
  onProgress?: (text: string) => void;
}

/** Does the job of the Deployment and Job controllers while an odo command runs. */
export class Workloads {
  private readonly rollouts = new Map<string, Rollout>();

  constructor(
    private readonly store: Store,
    private readonly pods: Pods,
  ) {}

  rollOut(workload: Workload): Rollout {
    const rollout = this.rollouts.get(podKey(workload)) ?? {
      workload,
      outcome: Promise.resolve(undefined),
      succeeded: false,
      controller: new AbortController(),
      warnings: [],
    };
    this.rollouts.set(podKey(workload), rollout);
    const earlier = rollout.outcome.catch(() => {});
    rollout.succeeded = false;
    setOutcome(
      rollout,
      earlier.then(() => this.converge(rollout)),
    );
    return rollout;
  }

  /** Called after an object is applied, to retry the workloads that failed on a missing object. */
  retryBlocked(): void {
    for (const rollout of this.rollouts.values()) {
      const retried = rollout.outcome.catch((error: unknown) => {
        if (error instanceof MissingReference) return this.converge(rollout);
        throw error;
      });
      setOutcome(rollout, retried);
    }
  }

  async settled(): Promise<void> {
    await Promise.allSettled([...this.rollouts.values()].map(({ outcome }) => outcome));
  }

  async awaitPod(workload: Workload, options: WaitOptions): Promise<PodState> {
    const pending = this.rollouts.get(podKey(workload));
    const rollout = pending && !pending.succeeded ? pending : this.rollOut(workload);
    const { controller } = rollout;
    const abort = (): void => controller.abort(options.signal?.reason);
    const deadline = setTimeout(() => controller.abort(timedOut(rollout)), Math.min(options.timeoutMs, 2 ** 31 - 1));
    options.signal?.addEventListener('abort', abort);
    if (options.signal?.aborted) abort();
    rollout.onProgress = options.onProgress;
    if (rollout.progress) options.onProgress?.(rollout.progress);
    try {
      const pod = await rollout.outcome;
      if (!pod) throw new UserError(`${describeObject(workload)} has been deleted or scaled to zero.`);
      return workload.kind === 'Job' ? await this.finishJob(workload, controller.signal) : pod;
    } catch (error) {
      throw controller.signal.aborted ? controller.signal.reason : error;
    } finally {
      clearTimeout(deadline);
      options.signal?.removeEventListener('abort', abort);
      this.rollouts.delete(podKey(workload));
      for (const warning of rollout.warnings.splice(0)) options.onWarning?.(warning);
    }
  }

  /** Removes the workload's pod first, and then the stored workload. */
  async delete(workload: Workload): Promise<void> {
    const key = podKey(workload);
    this.rollouts.get(key)?.controller.abort();
    this.rollouts.delete(key);
    await this.store.whileLocked(key, async () => {
      // As on a cluster, this tells a watch that loses the pod that it was deleted on purpose.
      this.store.put({ ...workload, metadata: { ...workload.metadata, deletionTimestamp: new Date().toISOString() } });
      const pod = this.store.pod(key);
      await (pod ? this.pods.remove(pod) : this.pods.removeUnrecorded(key));
      this.store.remove(workload);
    });
  }

  private converge(rollout: Rollout): Promise<PodState | undefined> {
    const { signal } = rollout.controller;
    const key = podKey(rollout.workload);
    const progress = (text: string): void => {
      rollout.progress = text;
      rollout.onProgress?.(text);
    };
    const work = async (): Promise<PodState | undefined> => {
      const workload = this.latest(rollout.workload);
      if (!workload || workload.spec.replicas === 0) {
        const pod = this.store.pod(key);
        if (pod) await this.pods.remove(pod);
        this.setStatus(rollout.workload, { replicas: 0 });
        return undefined;
      }
      try {
        const pod = await this.pods.ensure(workload, { signal, progress, warn: (text) => rollout.warnings.push(text) });
        if (workload.kind === 'Deployment') this.setStatus(workload, AVAILABLE);
        rollout.succeeded = true;
        return pod;
      } catch (error) {
        this.setStatus(workload, { conditions: [{ type: 'Available', status: 'False', message: messageOf(error) }] });
        throw error;
      }
    };
    return this.store.whileLocked(key, work, signal);
  }

  private async finishJob(job: Workload, signal: AbortSignal): Promise<PodState> {
    const pod = this.store.pod(podKey(job));
    if (!pod) throw new UserError(`${describeObject(job)} has been deleted.`);
    try {
      await Promise.all(pod.containers.map((container) => this.pods.expectSuccess(pod, container, signal)));
    } catch (error) {
      if (!signal.aborted) this.setStatus(job, { failed: 1, conditions: [{ type: 'Failed', status: 'True' }] });
      throw error;
    }
    this.setStatus(job, { succeeded: 1, conditions: [{ type: 'Complete', status: 'True' }] });
    return this.pods.state(pod);
  }

  private latest({ kind, metadata }: Workload): Workload | undefined {
    return this.store.get<Workload>(kind, metadata.name);
  }

  private setStatus(workload: Workload, fields: object): void {
    const stored = this.latest(workload);
    const status = { observedGeneration: stored?.metadata.generation, ...fields };
    if (stored && JSON.stringify(stored.status) !== JSON.stringify(status)) this.store.put({ ...stored, status });
  }
}

const AVAILABLE = {
  replicas: 1,
  updatedReplicas: 1,
  readyReplicas: 1,
  availableReplicas: 1,
  conditions: [{ type: 'Available', status: 'True' }],
};

function setOutcome(rollout: Rollout, outcome: Rollout['outcome']): void {
  rollout.outcome = outcome;
  // If nothing awaits a failure, it is still recorded in the workload's status.
  outcome.catch(() => {});
}

function timedOut({ workload, progress }: Rollout): UserError {
  return new UserError(`Timed out waiting for ${describeObject(workload)}.`, {
    detail: progress,
    hint: 'Allow more time with `odo preference set PushTimeout <seconds>`.',
  });
}
