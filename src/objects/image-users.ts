import type { ContainerStatus, Pod } from '../kube/kinds.js';
import { TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import type { PodTemplate } from '../kube/pod-spec.js';

/** The kubelet has no code of its own for this. */
function needsNumericUser({ state }: ContainerStatus): boolean {
  return state?.waiting?.reason === 'CreateContainerConfigError' && !!state.waiting.message?.includes('runAsNonRoot');
}

/**
 * The images of a template that the kubelet refuses to start because their user is root or has a name.
 * Only it can tell: we do not pull images, and may have no access to their registry.
 */
export async function imagesRefusedForTheirUser(platform: Platform, template: PodTemplate): Promise<string[]> {
  const pods = await platform.list<Pod>(TYPES.pod, template.metadata?.labels);
  const statuses = pods.flatMap(({ status }) => [
    ...(status?.initContainerStatuses ?? []),
    ...(status?.containerStatuses ?? []),
  ]);
  const refused = statuses.filter(needsNumericUser).map(({ name }) => name);
  const { containers, initContainers = [] } = template.spec;
  return [...initContainers, ...containers].filter(({ name }) => refused.includes(name)).map(({ image }) => image);
}
