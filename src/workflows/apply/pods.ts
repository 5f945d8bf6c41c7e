import type { Platform, PodState } from '../../platform/platform.js';
import type { ComponentIdentity } from '../../render/labels.js';

/** The pods of the dev component, dedicated ones too, the main one first. One request. */
export function devPods(platform: Platform, component: ComponentIdentity): Promise<PodState[]> {
  throw new Error('not implemented');
}
