import type { Deployment } from '../kube/kinds.js';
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
