import { type Context, step, warn } from '../base/context.js';
import { poll } from '../base/poll.js';
import type { Workload } from '../kube/kinds.js';
import { type KubeObject, refOf } from '../kube/object.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import type { Platform } from '../platform/platform.js';
import { needsHandOver } from '../render/base/exclusive.js';
import { isMadeFromWorkload } from '../render/base/record.js';
import { findReplaced, replicasOf, scaleBack } from './replacement.js';
import type { ComponentIdentity } from '../render/labels.js';
import { awaitPodsGone, readHeldClaims, readWorkload } from './workloads.js';

const READY_LIMIT_MS = 60_000;

/** Ends the pod of a dev Deployment that is made from a workload. The next push starts one again. */
export async function stopDevPod(
  context: Context,
  platform: Platform,
  devObjects: readonly KubeObject[],
): Promise<void> {
  for (const deployment of devObjects.filter(isMadeFromWorkload) as Workload[]) {
    if (!deployment.metadata.deletionTimestamp) await platform.patch(refOf(deployment), { spec: { replicas: 0 } });
    await awaitPodsGone(context, platform, deployment);
  }
}

async function awaitReady(context: Context, platform: Platform, workload: Workload): Promise<boolean> {
  return poll(context, READY_LIMIT_MS, async () => {
    const current = await readWorkload(platform, refOf(workload));
    return !current || replicasOf(current) === 0 || !!current.status?.readyReplicas;
  });
}

/**
 * Scales replaced workloads up again. The dev pod serves until they are ready, unless it holds something that they need.
 * @param devObjects hold the dev Deployment, if it still exists
 */
export async function giveBack(
  context: Context,
  platform: Platform,
  replaced: readonly Workload[],
  devObjects: readonly KubeObject[],
): Promise<void> {
  for (const workload of replaced) {
    const name = formatWorkloadRef(workload);
    const isReady = await step(context, `Giving back ${name}`, async () => {
      if (needsHandOver(workload, await readHeldClaims(platform, workload)))
        await stopDevPod(context, platform, devObjects);
      await scaleBack(platform, workload);
      return awaitReady(context, platform, workload);
    });
    if (isReady) continue;
    warn(context, `${name} has its replicas back, but none is ready after ${READY_LIMIT_MS / 1000} s.`, {
      hint: `\`kubectl rollout status ${name}\` follows it.`,
    });
  }
}

/** Gives back whatever the component has replaced, and tells whether there was anything. */
export async function giveBackAll(
  context: Context,
  platform: Platform,
  component: ComponentIdentity,
  devObjects: readonly KubeObject[],
): Promise<boolean> {
  const replaced = await findReplaced(platform, component);
  await giveBack(context, platform, replaced, devObjects);
  return replaced.length > 0;
}
