/** `--replace`: once the dev pod serves, the original is scaled to zero. */
import { setTimeout as delay } from 'node:timers/promises';
import { type Context, step } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { poll } from '../base/poll.js';
import { namedWorkload, WORKLOAD } from '../devfile/workload.js';
import type { Pod, Workload } from '../kube/kinds.js';
import { findCondition, TYPES } from '../kube/object.js';
import { formatWorkloadRef } from '../kube/workload-ref.js';
import type { ConnectedComponent } from '../load/connect.js';
import { isReplacedBy, scaleToZero } from '../objects/replacement.js';
import { awaitPodsGone, listPodsOf, readHeldClaims, readOriginal } from '../objects/workloads.js';
import type { Platform } from '../platform/platform.js';
import { needsHandOver } from '../render/base/exclusive.js';
import { ROUTING_LAG_SECONDS } from '../render/base/traffic.js';
import { basedPodSelector } from '../render/labels.js';

const READY_LIMIT_MS = 30_000;
const LEAVING_LIMIT_MS = 10_000;

/** @param isOneOfSeveral under `--all`, the flag is for those components that name a workload */
export function checkReplaceFlag({ component, platform }: ConnectedComponent, isOneOfSeveral?: boolean): void {
  if (!platform.can.useKubernetesApi) {
    throw new UserError(`--replace is for a workload on a cluster, not in ${platform.place}.`, {
      hint: 'Leave it out.',
    });
  }
  if (namedWorkload(component.devfile) || isOneOfSeveral) return;
  throw new UserError('--replace needs a devfile that names the workload to replace.', {
    position: component.locate(['components']),
    hint: `Give the container the attribute \`${WORKLOAD}: deployment/NAME\`, or start with \`odo create --from deployment/NAME\`.`,
  });
}

export async function findOriginal({ component, platform }: ConnectedComponent): Promise<Workload | undefined> {
  const named = platform.can.useKubernetesApi ? namedWorkload(component.devfile) : undefined;
  return named && readOriginal(platform, named.ref, component);
}

/** A Service sends nothing to a pod that is not ready. */
function awaitDevPodReady(context: Context, { component, platform }: ConnectedComponent): Promise<boolean> {
  const isReady = (pod: Pod): boolean =>
    !pod.metadata.deletionTimestamp && findCondition(pod, 'Ready')?.status === 'True';
  const look = async (): Promise<boolean> =>
    (await platform.list<Pod>(TYPES.pod, basedPodSelector(component))).some(isReady);
  return poll(context, READY_LIMIT_MS, look);
}

function awaitRouting({ signal }: Context): Promise<void> {
  return delay(ROUTING_LAG_SECONDS * 1000, undefined, { signal });
}

/** A Service drops a pod when its deletion starts, so the pods need not have ended. */
async function awaitOutOfService(context: Context, platform: Platform, original: Workload): Promise<void> {
  const look = async (): Promise<boolean> =>
    (await listPodsOf(platform, original)).every(({ metadata }) => metadata.deletionTimestamp);
  // If a controller scales it up again at once, its pods stay. The next look at it tells the user.
  await poll(context, LEAVING_LIMIT_MS, look);
  await awaitRouting(context);
}

/**
 * Does nothing if there is no original, or it is replaced already. Returns true if the component must be pushed again,
 * because its pod can only now have the original's volumes, name or ports.
 */
export async function replaceOriginal(context: Context, target: ConnectedComponent, serves: boolean): Promise<boolean> {
  const { component, platform } = target;
  const original = await findOriginal(target);
  const named = namedWorkload(component.devfile);
  if (named && !original) {
    const text = `${formatWorkloadRef(named.ref)} is not on the cluster, so --replace has nothing to scale down`;
    context.emit({ type: 'info', text });
  }
  if (!original || isReplacedBy(original, component)) return false;
  const name = formatWorkloadRef(original);
  const handsOver = needsHandOver(original, await readHeldClaims(platform, original));
  await step(context, `Replacing ${name}`, async () => {
    if (!serves || !(await awaitDevPodReady(context, target))) {
      throw new UserError(`${name} is left as it is, because the dev pod does not serve.`, {
        hint: "The application must listen on the workload's port, at all addresses. Then use --replace again.",
      });
    }
    if (!handsOver) await awaitRouting(context);
    await scaleToZero(platform, original, component);
    await (handsOver ? awaitPodsGone : awaitOutOfService)(context, platform, original);
  });
  const next = handsOver ? 'The dev pod starts again in its place' : 'The dev pod has its traffic';
  context.emit({
    type: 'info',
    text: `${name} is scaled to zero. ${next}, until \`odo delete\` or the end of \`odo dev\``,
  });
  return handsOver;
}
