import type { Context } from '../base/context.js';
import type { Workload } from '../kube/kinds.js';
import { describeObject, groupKindOf, type KubeObject, TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { listVisible } from './read.js';

function isClaimOf({ metadata, spec }: Workload, claimName: string): boolean {
  const stem = /^(.*)-\d+$/.exec(claimName)?.[1];
  return !!spec.volumeClaimTemplates?.some((template) => `${template.metadata.name}-${metadata.name}` === stem);
}

/** Kubernetes keeps the claims of a deleted StatefulSet, and the next one of that name would start with their data. */
export async function announceKeptClaims(
  context: Context,
  platform: Platform,
  deleted: readonly KubeObject[],
): Promise<void> {
  const sets = (deleted.filter((each) => groupKindOf(each) === groupKindOf(TYPES.statefulSet)) as Workload[]).filter(
    ({ metadata, spec }) =>
      metadata.namespace === platform.namespace && spec.persistentVolumeClaimRetentionPolicy?.whenDeleted !== 'Delete',
  );
  if (sets.length === 0) return;
  const claims = (await listVisible(platform, TYPES.claim, {})).filter(({ metadata }) => !metadata.deletionTimestamp);
  for (const set of sets) {
    const names = claims.map(({ metadata }) => metadata.name).filter((name) => isClaimOf(set, name));
    if (names.length === 0) continue;
    const command = `kubectl delete pvc ${names.join(' ')} --namespace ${platform.namespace}`;
    context.emit({ type: 'info', text: `The data of ${describeObject(set)} stays; \`${command}\` deletes it` });
  }
}
