import { valueAt } from '../../base/data.js';
import { isSameKind, matchesLabels, type KubeObject, type ObjectRef } from '../../kube/object.js';
import { podSelectorOf, podTemplateOf } from '../../kube/pod-template.js';

/** Whether the object scales the workload or guards its number of pods. With one dev pod, it could only get in the way. */
function governs(object: KubeObject, workload: KubeObject): boolean {
  if (object.kind === 'PodDisruptionBudget') {
    const selector = podSelectorOf(object);
    return !!selector && matchesLabels(podTemplateOf(workload)?.metadata?.labels, selector);
  }
  // The second is the field of the Vertical Pod Autoscaler. KEDA may leave out the kind.
  const target = valueAt(object, ['spec', 'scaleTargetRef']) ?? valueAt(object, ['spec', 'targetRef']);
  const kind = valueAt(target, ['kind']) ?? 'Deployment';
  const isScaler = /Autoscaler$|^ScaledObject$/.test(object.kind);
  return isScaler && kind === workload.kind && valueAt(target, ['name']) === workload.metadata.name;
}

/** Takes the named workload, with what governs its replicas, out of the component's manifests. */
export function splitOffWorkload(
  ref: ObjectRef,
  manifests: KubeObject[],
): { workload?: KubeObject; others: KubeObject[] } {
  const workload = manifests.findLast((each) => isSameKind(each, ref) && each.metadata.name === ref.name);
  if (!workload) return { others: manifests };
  return { workload, others: manifests.filter((each) => each !== workload && !governs(each, workload)) };
}
