import type { KubeObject } from '../../kube/object.js';
import { isBinding, workloadOf } from './binding.js';
import { isServiceRecord } from './record.js';

export interface PartitionedManifests {
  /** Links of the component. */
  bindings: KubeObject[];
  /** Services that odo makes from a record. */
  records: KubeObject[];
  /** Objects that are applied to the platform unchanged. */
  others: KubeObject[];
}

/** A ServiceBinding for another workload is left to a binding operator, so it belongs in `others`. */
function bindsComponent(binding: KubeObject, manifests: readonly KubeObject[]): boolean {
  const { kind, resource, name } = workloadOf(binding);
  if ((kind ?? 'Deployment') !== 'Deployment' || (resource ?? 'deployments') !== 'deployments') return false;
  return !manifests.some((other) => other.kind === 'Deployment' && other.metadata.name === name);
}

export function partitionManifests(manifests: readonly KubeObject[]): PartitionedManifests {
  const parts: PartitionedManifests = { bindings: [], records: [], others: [] };
  for (const object of manifests) {
    if (isBinding(object) && bindsComponent(object, manifests)) parts.bindings.push(object);
    else if (isServiceRecord(object)) parts.records.push(object);
    else parts.others.push(object);
  }
  return parts;
}
