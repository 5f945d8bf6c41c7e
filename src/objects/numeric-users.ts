/**
 * A `restricted` namespace refuses an image whose user is root or has a name. Only the kubelet can tell which images
 * those are: odo does not pull them, and may have no access to their registry.
 */
import type { Context } from '../base/context.js';
import type { ContainerStatus, Pod } from '../kube/kinds.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { allContainers, statedUserOf, type PodTemplate } from '../kube/pod-spec.js';
import { podTemplateOf } from '../kube/pod-template.js';
import type { Platform } from '../platform/platform.js';
import { securePod } from '../render/security.js';

/** The kubelet has no reason code for this, so the message is matched. */
function needsNumericUser({ state }: ContainerStatus): boolean {
  return state?.waiting?.reason === 'CreateContainerConfigError' && !!state.waiting.message?.includes('runAsNonRoot');
}

/** The images that were refused for their user, in containers whose spec leaves the user to the image. */
export function imagesRefusedForTheirUser({ spec }: PodTemplate, pods: readonly Pod[]): string[] {
  const refused = pods
    .flatMap(({ status }) => [...(status?.initContainerStatuses ?? []), ...(status?.containerStatuses ?? [])])
    .filter(needsNumericUser)
    .map(({ name }) => name);
  return allContainers(spec)
    .filter(({ name }) => refused.includes(name))
    .filter((container) => statedUserOf(container, spec) === undefined)
    .map(({ image }) => image);
}

async function findRefusedImages(platform: Platform, workloads: readonly KubeObject[]): Promise<string[]> {
  const { level, assignsUser } = await platform.podSecurity();
  if (level !== 'restricted' || assignsUser) return [];
  const refused = workloads
    .flatMap((workload) => podTemplateOf(workload) ?? [])
    .map(async (template) =>
      imagesRefusedForTheirUser(template, await platform.list<Pod>(TYPES.pod, template.metadata?.labels)),
    );
  return [...new Set((await Promise.all(refused)).flat())];
}

/** A copy of a workload that odo rendered for a `restricted` namespace, with `runAsUser` set for these images. */
export function withNumericUsers<T extends KubeObject>(workload: T, imagesNeedingUser: string[]): T {
  const changed = structuredClone(workload);
  const template = podTemplateOf(changed);
  if (template)
    template.spec = securePod(template.spec, { level: 'restricted', assignsUser: false, imagesNeedingUser });
  return changed;
}

/**
 * Calls `start`, and again each time it fails because images were refused for their user, with all such images so far.
 * Init containers are refused one at a time, so there may be several rounds.
 */
export async function retryWithNumericUsers<T>(
  context: Context,
  platform: Platform,
  currentWorkloads: () => readonly KubeObject[],
  start: (imagesNeedingUser: string[]) => Promise<T>,
): Promise<T> {
  const known: string[] = [];
  for (;;) {
    try {
      return await start([...known]);
    } catch (error) {
      // A failure to find out must not hide the error that the user needs to see.
      const refused = context.signal.aborted
        ? []
        : await findRefusedImages(platform, currentWorkloads()).catch(() => []);
      const images = refused.filter((image) => !known.includes(image));
      if (images.length === 0) throw error;
      known.push(...images);
      const text = `Namespace ${platform.namespace} requires a numeric, non-root user, so odo sets runAsUser for ${images.join(', ')}`;
      context.emit({ type: 'info', text });
    }
  }
}
