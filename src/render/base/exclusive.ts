/** What a workload's pod cannot share with a second pod. */
import type { Claim, Workload } from '../../kube/kinds.js';
import { TYPES } from '../../kube/object.js';
import { allContainers } from '../../kube/pod-spec.js';
import { isSingleNodeClaim } from '../claims.js';

export function claimNamesOf({ spec }: Workload): string[] {
  return (spec.template.spec.volumes ?? []).flatMap((volume) => volume.persistentVolumeClaim?.claimName ?? []);
}

/**
 * Whether the workload's pods must have ended before another takes their place. Two pods of one node could mount a
 * ReadWriteOnce claim, but a program that has one expects to be its only writer.
 */
export function needsHandOver(workload: Workload, claims: Claim[]): boolean {
  const { spec } = workload.spec.template;
  return (
    workload.kind === TYPES.statefulSet.kind ||
    claims.some(isSingleNodeClaim) ||
    !!spec.hostNetwork ||
    allContainers(spec).some(({ ports }) => ports?.some(({ hostPort }) => hostPort)) ||
    !!spec.affinity?.podAntiAffinity?.requiredDuringSchedulingIgnoredDuringExecution?.length
  );
}
