import type { Deployment } from '../kube/kinds.js';
import type { PodState } from '../platform/platform.js';
import type { SecurityFacts } from '../render/security.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { writeDeployments } from './converge.js';
import { imagesRefusedForTheirUser } from '../objects/image-users.js';
import { makePlan } from './plan.js';
import type { Survey } from './survey.js';
import type { Writer } from '../objects/write.js';

interface Applied {
  survey: Survey;
  security: SecurityFacts;
  writer: Writer;
  deployments: Deployment[];
}

async function newlyRefusedImages(target: ConnectedComponent, { security, deployments }: Applied): Promise<string[]> {
  if (security.level !== 'restricted' || security.assignsUser) return [];
  const templates = deployments.flatMap(({ spec }) => spec?.template ?? []);
  const refused = await Promise.all(templates.map((template) => imagesRefusedForTheirUser(target.platform, template)));
  return [...new Set(refused.flat())].filter((image) => !security.imagesNeedingUser?.includes(image));
}

/** Waits for the pod of each Deployment. An image that proves to need a numeric user gets one, and another try. */
export function awaitPods(context: Context, target: ConnectedComponent, first: Applied): Promise<PodState[]> {
  const { component, platform } = target;
  return step(context, `Waiting for ${component.name} to start`, async (progress) => {
    const options = {
      timeoutMs: component.preferences.pushTimeoutMs,
      signal: context.signal,
      onProgress: (text: string) => progress({ text }),
      onWarning: (text: string) => warn(context, text),
    };
    let applied = first;
    for (;;) {
      try {
        const pods: PodState[] = [];
        for (const deployment of applied.deployments) pods.push(await platform.awaitPod(deployment, options));
        return pods;
      } catch (error) {
        const images = context.signal.aborted ? [] : await newlyRefusedImages(target, applied).catch(() => []);
        if (images.length === 0) throw error;
        const text = `${platform.namespace} allows numeric users other than root alone, so odo picks one for ${images.join(', ')}`;
        context.emit({ type: 'info', text });
        const imagesNeedingUser = [...(applied.security.imagesNeedingUser ?? []), ...images];
        const security = { ...applied.security, imagesNeedingUser };
        const deployments = await writeDeployments(target, applied.writer, makePlan(applied.survey, security));
        applied = { ...applied, security, deployments };
      }
    }
  });
}
