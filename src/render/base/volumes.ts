/** The volumes that a dev pod shares with a workload, and the claims that it has in place of the others. */
import { posix } from 'node:path';
import { fitName } from '../../base/names.js';
import type { Claim, Workload } from '../../kube/kinds.js';
import { type KubeObject, TYPES } from '../../kube/object.js';
import type { PodContainer, PodSpec, PodVolume } from '../../kube/pod-spec.js';
import { claimLabels, claimNameOf, WORKLOAD_VOLUME_PREFIX, isSingleNodeClaim } from '../claims.js';
import type { ComponentIdentity } from '../labels.js';
import { FOREIGN_MOUNTS } from '../layout.js';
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
    if (!persistentVolumeClaim || !claim || !isSingleNodeClaim(claim)) return [];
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
  const name = fitName(WORKLOAD_VOLUME_PREFIX + volume.name);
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

/** Paths for a shell to split, with anything that it would expand written as /proc/mounts writes a space. */
function formatPaths(paths: string[]): string {
  const escape = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return paths.map((path) => posix.resolve('/', path).replace(/[ \t\n\\*?[$]/g, escape)).join(' ');
}

/**
 * Keeps odo from changing the original's data: a sync could overwrite it with the project's files, and an `fsGroup` of
 * odo's choosing would give every file another group.
 * @param foreign the volumes that hold such data
 */
export function protectData(spec: PodSpec, foreign: PodVolume[]): PodSpec {
  if (foreign.length === 0) return spec;
  const marked = (container: PodContainer): PodContainer => {
    const { env = [], volumeMounts = [] } = container;
    const mounts = volumeMounts.filter((mount) => foreign.some(({ name }) => name === mount.name));
    if (mounts.length === 0 || !env.some(({ name }) => name === 'PROJECT_SOURCE')) return container;
    const value = formatPaths(mounts.map(({ mountPath }) => mountPath));
    return { ...container, env: [...env, { name: FOREIGN_MOUNTS, value }] };
  };
  const noGroup = foreign.some((volume) => volume.persistentVolumeClaim) && {
    fsGroup: undefined,
    fsGroupChangePolicy: undefined,
  };
  return { ...spec, containers: spec.containers.map(marked), securityContext: { ...noGroup, ...spec.securityContext } };
}
