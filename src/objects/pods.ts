import type { Platform, PodState } from '../platform/platform.js';
import { basedPodSelector, type ComponentIdentity, componentSelector, LABELS } from '../render/labels.js';

/** A dev pod that has taken the place of a deployed workload has that one's mode among its labels. */
export function isDeployedPod({ labels }: PodState): boolean {
  return labels[LABELS.mode] === 'Deploy' && !labels[LABELS.devName];
}

export function podWith(pods: readonly PodState[], container: string): PodState | undefined {
  return pods.find(({ containers }) => containers.some(({ name }) => name === container));
}

function isMainPod(pod: PodState, { name }: ComponentIdentity): boolean {
  return !isDeployedPod(pod) && (pod.labels[LABELS.devName] ?? pod.labels[LABELS.component]) === name;
}

/** The component's pods of either mode. It takes one request, unless the main pod is absent or lacks the usual labels. */
export async function componentPods(platform: Platform, component: ComponentIdentity): Promise<PodState[]> {
  const labelled = await platform.pods(componentSelector(component));
  if (labelled.some((pod) => isMainPod(pod, component))) return labelled;
  return [...(await platform.pods(basedPodSelector(component))), ...labelled];
}

/** The dev component's pods: the main pod first, then the dedicated ones. */
export async function devPods(platform: Platform, component: ComponentIdentity): Promise<PodState[]> {
  const pods = await componentPods(platform, component);
  return [
    ...pods.filter((pod) => isMainPod(pod, component)),
    ...pods.filter((pod) => !isDeployedPod(pod) && pod.labels[LABELS.dedicatedPod]),
  ];
}
