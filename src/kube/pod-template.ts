import { isList, isRecord, valueAt } from '../base/data.js';
import { apiGroupOf, type KubeObject, type Labels } from './object.js';
import type { PodTemplate } from './pod-spec.js';

const POD_GROUPS = ['', 'apps', 'batch', 'apps.openshift.io', 'serving.knative.dev'];
const SELECTING_GROUPS = [...POD_GROUPS, 'policy', 'networking.k8s.io'];

/** The object's pod template, by reference. Custom resources are skipped, since their schema is unknown. */
export function podTemplateOf(object: KubeObject): PodTemplate | undefined {
  if (!POD_GROUPS.includes(apiGroupOf(object))) return undefined;
  const places = [
    object,
    valueAt(object, ['spec', 'template']),
    valueAt(object, ['spec', 'jobTemplate', 'spec', 'template']),
  ];
  return places.find((place): place is PodTemplate => isList(valueAt(place, ['spec', 'containers'])));
}

/** The pod selector of a Service, workload or policy, by reference. */
export function podSelectorOf(object: KubeObject): Labels | undefined {
  if (!SELECTING_GROUPS.includes(apiGroupOf(object)) || object.kind === 'PersistentVolumeClaim') return undefined;
  const selector = valueAt(object, ['spec', 'selector']) ?? valueAt(object, ['spec', 'podSelector']);
  const labels = valueAt(selector, ['matchLabels']) ?? selector;
  const values = isRecord(labels) ? Object.values(labels) : [];
  return values.length > 0 && values.every((value) => typeof value === 'string') ? (labels as Labels) : undefined;
}
