/**
 * A migration fails while the database of an earlier step is starting. Waiting for the earlier steps first would not
 * do, since an app among them may become ready only after the migration.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { type JobOptions, runJob } from '../apply/job.js';
import type { Context } from '../base/context.js';
import type { DevfileCommand } from '../devfile/model.js';
import type { Pod } from '../kube/kinds.js';
import { TYPES } from '../kube/object.js';
import { neighboursLateFor, UNPROBED_START_MS } from '../platform/kubernetes/neighbours.js';
import type { DeployTarget } from './target.js';

/** Each pod that comes up earns the Job one more run, so one that is broken still fails. */
function onceNeighbourIsUp({ signal }: Context, { cluster, component }: DeployTarget): JobOptions['shouldRunAgain'] {
  const counted = new Set<string>();
  return async ({ metadata }, onProgress) => {
    const deadline = AbortSignal.timeout(component.preferences.pushTimeoutMs);
    try {
      for await (const pods of cluster.watch<Pod>(TYPES.pod, {}, AbortSignal.any([signal, deadline]))) {
        const late = neighboursLateFor(metadata.name, pods).filter(({ name }) => !counted.has(name));
        const [first] = late;
        if (!first) return false;
        onProgress(`it failed while "${first.name}" was starting, and runs again once that is up`);
        const started = late.filter(({ servesFrom }) => servesFrom < Infinity);
        if (started.length === 0) continue;
        for (const { name } of started) counted.add(name);
        // This machine's clock may differ from the cluster's.
        const remainingMs = Math.max(0, ...started.map(({ servesFrom }) => servesFrom - Date.now()));
        return await sleep(Math.min(remainingMs, UNPROBED_START_MS), true, { signal });
      }
    } catch (error) {
      signal.throwIfAborted();
      if (!deadline.aborted) throw error;
    }
    return false;
  };
}

export function runJobStep(
  context: Context,
  target: DeployTarget,
  command: DevfileCommand,
  finish: JobOptions['finish'],
): Promise<void> {
  const shouldRunAgain = onceNeighbourIsUp(context, target);
  return runJob(context, target, command, { mode: 'Deploy', finish, shouldRunAgain });
}
