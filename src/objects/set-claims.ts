/** The claims that Kubernetes makes for a StatefulSet. It keeps them when that is deleted, and the next one gets their data. */
import type { Context } from '../base/context.js';
import type { Workload } from '../kube/kinds.js';
import { describeObject, isSameKind, refOf, TYPES, type KubeObject } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { isMadeFromWorkload } from '../render/base/record.js';
import { type ComponentIdentity, componentLabels } from '../render/labels.js';
import { listVisible } from './read.js';

function isClaimOf({ metadata, spec }: Workload, claim: KubeObject): boolean {
  const stem = /^(.*)-\d+$/.exec(claim.metadata.name)?.[1];
  return !!spec.volumeClaimTemplates?.some((template) => `${template.metadata.name}-${metadata.name}` === stem);
}

async function claimsBySet(platform: Platform, objects: readonly KubeObject[]): Promise<[Workload, KubeObject[]][]> {
  const sets = (objects.filter((each) => isSameKind(each, TYPES.statefulSet)) as Workload[]).filter(
    ({ metadata, spec }) =>
      metadata.namespace === platform.namespace && spec.persistentVolumeClaimRetentionPolicy?.whenDeleted !== 'Delete',
  );
  if (sets.length === 0) return [];
  const claims = (await listVisible(platform, TYPES.claim, {})).filter(({ metadata }) => !metadata.deletionTimestamp);
  return sets.map((set) => [set, claims.filter((claim) => isClaimOf(set, claim))]);
}

/**
 * Those that count as the dev component's data: not one that is older than its StatefulSet. Only a component that is made
 * from a workload has any, because users of other devfiles rely on their claims to outlast `odo delete`.
 */
export async function claimsOfDevSets(
  platform: Platform,
  main: KubeObject | undefined,
  objects: readonly KubeObject[],
): Promise<KubeObject[]> {
  if (!main || !isMadeFromWorkload(main)) return [];
  const madeAt = ({ metadata }: KubeObject): string => String(metadata.creationTimestamp);
  const found = await claimsBySet(platform, objects);
  return found.flatMap(([set, claims]) => claims.filter((claim) => madeAt(claim) >= madeAt(set)));
}

/** Before StatefulSets are removed and their data stays: labels their claims, so that `odo delete` finds them later. */
export async function keepClaimsOfDevSets(
  { component, platform }: { component: ComponentIdentity; platform: Platform },
  main: KubeObject | undefined,
  removed: readonly KubeObject[],
): Promise<void> {
  // These claims have their set's own `app` label, which something may select.
  const labels = { ...componentLabels(component, 'Dev'), app: undefined };
  const claims = await claimsOfDevSets(platform, main, removed);
  await Promise.all(claims.map((claim) => platform.patch(refOf(claim), { metadata: { labels } })));
}

export async function announceKeptClaims(
  context: Context,
  platform: Platform,
  deleted: readonly KubeObject[],
): Promise<void> {
  for (const [set, claims] of await claimsBySet(platform, deleted)) {
    if (claims.length === 0) continue;
    const names = claims.map(({ metadata }) => metadata.name);
    const command = `kubectl delete pvc ${names.join(' ')} --namespace ${platform.namespace}`;
    context.emit({ type: 'info', text: `The data of ${describeObject(set)} stays; \`${command}\` deletes it` });
  }
}
