import type { Deployment } from '../kube/kinds.js';
import { TYPES, type KubeObject } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { isManagedByOdo, labelOf, LABELS, modeOf } from '../render/labels.js';
import { componentNameOf } from './component-facts.js';

export function isBuiltInService(object: KubeObject): boolean {
  return labelOf(object, 'odo.dev/service') !== undefined;
}

/** The Deployment that stands for a pushed component: not a dedicated pod's, a manifest's or a deployed one. */
export function isPushedComponent(deployment: KubeObject): boolean {
  const isPart = labelOf(deployment, LABELS.dedicatedPod) ?? labelOf(deployment, LABELS.manifest);
  return (
    isManagedByOdo(deployment) && modeOf(deployment) === 'Dev' && !isPart && !!labelOf(deployment, LABELS.component)
  );
}

/** The Deployments of an application, or of all applications, in order of application and name. */
export async function applicationDeployments(platform: Platform, app?: string): Promise<Deployment[]> {
  const deployments = await platform.list<Deployment>(TYPES.deployment, app ? { [LABELS.partOf]: app } : undefined);
  const key = (deployment: Deployment): string =>
    `${labelOf(deployment, LABELS.partOf)} ${componentNameOf(deployment)}`;
  return deployments
    .filter((it) => labelOf(it, LABELS.partOf) && !it.metadata.deletionTimestamp && !isBuiltInService(it))
    .sort((a, b) => (key(a) < key(b) ? -1 : 1));
}
