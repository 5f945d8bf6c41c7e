/** The labels of the dev pod decide whether it gets a workload's traffic. */
import type { Workload } from '../../kube/kinds.js';
import { type KubeObject, type Labels, matchesLabels, TYPES } from '../../kube/object.js';
import { podSelectorOf } from '../../kube/pod-template.js';

function without(labels: Labels, keys: string[]): Labels {
  return Object.fromEntries(Object.entries(labels).filter(([key]) => !keys.includes(key)));
}

export function firstPodName({ metadata, spec }: Workload): string {
  return `${metadata.name}-${spec.ordinals?.start ?? 0}`;
}

/** The labels of the workload's first pod, over odo's own. */
export function labelsInstead(own: Labels, workload: Workload): Labels {
  const ordinal = workload.kind === TYPES.statefulSet.kind && {
    'statefulset.kubernetes.io/pod-name': firstPodName(workload),
    'apps.kubernetes.io/pod-index': String(workload.spec.ordinals?.start ?? 0),
  };
  return { ...own, ...workload.spec.template.metadata?.labels, ...ordinal };
}

/**
 * Labels that neither the workload nor a Service of it selects. The others stay, since they may ask for a cloud
 * identity, a mesh's proxy or a way through a network policy.
 */
export function labelsBeside(own: Labels, workload: Workload, services: KubeObject[]): Labels {
  const original = workload.spec.template.metadata?.labels ?? {};
  const { matchLabels = {}, matchExpressions = [] } = workload.spec.selector ?? {};
  const selected = [...Object.keys(matchLabels), ...matchExpressions.map(({ key }) => key)];
  const labels = { ...without(original, selected), ...own };
  const matching = [matchLabels, ...services.map((service) => podSelectorOf(service) ?? {})].filter(
    (selector) => matchesLabels(original, selector) && matchesLabels(labels, selector),
  );
  return without(labels, matching.flatMap(Object.keys));
}
