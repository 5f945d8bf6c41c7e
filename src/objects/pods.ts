import type { Platform, PodState } from '../platform/platform.js';
import { type ComponentIdentity, componentSelector, LABELS } from '../render/labels.js';

/** Lists the dev component's pods in one request: the main pod first, then the dedicated ones. */
export async function devPods(platform: Platform, component: ComponentIdentity): Promise<PodState[]> {
  const all = await platform.pods(componentSelector(component));
  const pods = all.filter(({ labels }) => labels[LABELS.mode] !== 'Deploy');
  return [
    ...pods.filter(({ labels }) => labels[LABELS.component] === component.name),
    ...pods.filter(({ labels }) => labels[LABELS.dedicatedPod]),
  ];
}
