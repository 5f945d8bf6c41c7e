import { UserError } from '../base/errors.js';
import type { Deployment } from '../kube/kinds.js';
import { describeObject, type KubeObject, refOf, TYPES } from '../kube/object.js';
import { allContainers } from '../kube/pod-spec.js';
import { retryWithNumericUsers } from '../objects/numeric-users.js';
import type { PodState } from '../platform/platform.js';
import type { SecurityFacts } from '../render/security.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { writeDeployments } from './converge.js';
import { planPush } from './plan.js';
import type { PushInputs } from './inputs.js';
import type { Writer } from '../objects/write.js';

interface Applied {
  inputs: PushInputs;
  security: SecurityFacts;
  writer: Writer;
  deployments: Deployment[];
}

/** Waits for the pod of each Deployment. If an image is refused for its user, retries with a numeric one. */
export function awaitPods(context: Context, target: ConnectedComponent, applied: Applied): Promise<PodState[]> {
  const { inputs, security, writer } = applied;
  const { component, platform } = target;
  return step(context, `Waiting for ${component.name} to start`, async (progress) => {
    const options = {
      timeoutMs: component.preferences.pushTimeoutMs,
      signal: context.signal,
      onProgress: (text: string) => progress({ text }),
      onWarning: (text: string) => warn(context, text),
    };
    let { deployments } = applied;
    const current = (): Deployment[] => deployments;
    return retryWithNumericUsers(context, platform, current, async (images) => {
      if (images.length > 0) {
        const imagesNeedingUser = [...(security.imagesNeedingUser ?? []), ...images];
        deployments = await writeDeployments(target, writer, planPush(inputs, { ...security, imagesNeedingUser }));
      }
      const pods: PodState[] = [];
      for (const deployment of deployments) pods.push(await platform.awaitPod(deployment, options));
      return pods;
    });
  });
}

function mountsSubPath({ spec }: Deployment): boolean {
  const pod = spec?.replicas === 0 ? undefined : spec?.template.spec;
  return !!pod && allContainers(pod).some(({ volumeMounts }) => volumeMounts?.some(({ subPath }) => subPath));
}

/**
 * An engine does not restart a container that has a `subPath`, because odo must check the path first. Waiting for the
 * pod does both. As with any manifest's pod, a failure to start does not fail the push.
 */
export async function restartSubPathPods(
  context: Context,
  { component, platform }: ConnectedComponent,
  objects: KubeObject[],
  devDeployments: Deployment[],
): Promise<void> {
  if (!platform.can.runImagesFrom) return;
  const isDev = ({ metadata }: KubeObject): boolean =>
    devDeployments.some((dev) => dev.metadata.name === metadata.name);
  for (const object of objects.filter((each) => each.kind === TYPES.deployment.kind && !isDev(each))) {
    const stored = await platform.get<Deployment>(refOf(object));
    if (!stored || !mountsSubPath(stored)) continue;
    try {
      await platform.awaitPod(stored, { timeoutMs: component.preferences.pushTimeoutMs, signal: context.signal });
    } catch (error) {
      if (context.signal.aborted || !(error instanceof UserError)) throw error;
      warn(context, `${describeObject(stored)} does not run. ${error.message}`, { hint: error.hint ?? error.detail });
    }
  }
}
