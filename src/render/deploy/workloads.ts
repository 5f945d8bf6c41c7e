import { isList, isRecord, valueAt } from '../../base/data.js';
import { apiGroupOf, type KubeObject, type Labels } from '../../kube/object.js';
import type { PodTemplate } from '../../kube/pod-spec.js';

const POD_GROUPS = ['', 'apps', 'batch', 'apps.openshift.io', 'serving.knative.dev'];
const SELECTING_GROUPS = [...POD_GROUPS, 'policy', 'networking.k8s.io'];

/** The part of an object, not a copy, from which pods are made. Operators' kinds are not ours to read. */
export function podTemplateOf(object: KubeObject): PodTemplate | undefined {
  if (!POD_GROUPS.includes(apiGroupOf(object))) return undefined;
  const places = [
    object,
    valueAt(object, ['spec', 'template']),
    valueAt(object, ['spec', 'jobTemplate', 'spec', 'template']),
  ];
  return places.find((place): place is PodTemplate => isList(valueAt(place, ['spec', 'containers'])));
}

/** The labels, not a copy, by which a Service, workload or policy picks pods. */
export function podSelectorOf(object: KubeObject): Labels | undefined {
  if (!SELECTING_GROUPS.includes(apiGroupOf(object)) || object.kind === 'PersistentVolumeClaim') return undefined;
  const selector = valueAt(object, ['spec', 'selector']) ?? valueAt(object, ['spec', 'podSelector']);
  const labels = valueAt(selector, ['matchLabels']) ?? selector;
  const values = isRecord(labels) ? Object.values(labels) : [];
  return values.length > 0 && values.every((value) => typeof value === 'string') ? (labels as Labels) : undefined;
}
