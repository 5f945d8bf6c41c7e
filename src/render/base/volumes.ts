/** The claims that a dev pod has in place of a workload's. */
import { fitName } from '../../base/names.js';
import type { Claim, Workload } from '../../kube/kinds.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import type { PodVolume } from '../../kube/pod-spec.js';
import { claimLabels, claimNameOf } from '../claims.js';
import type { ComponentIdentity } from '../labels.js';
import { isExclusiveClaim } from './exclusive.js';
import { firstPodName } from './labels.js';

/** A volume of the workload's pod whose claim only one pod can have. */
export interface ExclusiveVolume {
  /** As the workload's first pod has it. */
  volume: PodVolume & { persistentVolumeClaim: { claimName: string } };
  spec: Claim['spec'];
}

/** @param claims those that the workload holds on the cluster */
export function exclusiveVolumes(workload: Workload, claims: Claim[]): ExclusiveVolume[] {
  const templates = (workload.spec.volumeClaimTemplates ?? []).map(({ metadata: { name }, spec }) => ({
    volume: { name, persistentVolumeClaim: { claimName: `${name}-${firstPodName(workload)}` } },
    spec,
  }));
  const held = (workload.spec.template.spec.volumes ?? []).flatMap(({ name, persistentVolumeClaim }) => {
    const claim = claims.find(({ metadata }) => metadata.name === persistentVolumeClaim?.claimName);
    if (!persistentVolumeClaim || !claim || !isExclusiveClaim(claim)) return [];
    return { volume: { name, persistentVolumeClaim }, spec: claim.spec };
  });
  return [...held, ...templates];
}

/** An empty claim of the same size and class. It is one of the component's volumes, and is deleted with it. */
export function renderOwnClaim(
  component: ComponentIdentity,
  { volume, spec }: ExclusiveVolume,
  existing: readonly KubeObject[],
): Claim {
  const name = fitName(`workload-${volume.name}`);
  return {
    ...TYPES.claim,
    metadata: { name: claimNameOf(component, name, existing), labels: claimLabels(component, name) },
    spec: spec && {
      accessModes: spec.accessModes,
      // An empty class asks for a volume that was made by hand, of which there is no second.
      storageClassName: spec.storageClassName || undefined,
      volumeMode: spec.volumeMode,
      resources: { requests: spec.resources?.requests },
    },
  };
}
