import { isRecord } from '../base/data.js';
import { type KubeObject, type Labels, type OwnerReference, refOf, TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';

function mergeFieldSets(first: unknown, second: unknown): unknown {
  if (!isRecord(first) || !isRecord(second)) return first ?? second;
  const keys = new Set([...Object.keys(first), ...Object.keys(second)]);
  return Object.fromEntries([...keys].map((key) => [key, mergeFieldSets(first[key], second[key])]));
}

/**
 * Takes ownership of the fields that odo 2 or 3 set with plain updates, so that an apply can remove them.
 * Their field manager is the name of their executable, such as `odo-linux-amd64`.
 */
export async function takeOverFields(platform: Platform, live: KubeObject): Promise<void> {
  const entries = live.metadata.managedFields ?? [];
  const odos = entries.filter(({ manager, subresource }) => manager?.startsWith('odo') && !subresource);
  if (!odos.some(({ operation }) => operation === 'Update')) return;
  const ours = {
    manager: 'odo',
    operation: 'Apply',
    apiVersion: live.apiVersion,
    fieldsType: 'FieldsV1',
    fieldsV1: odos.map(({ fieldsV1 }): unknown => fieldsV1).reduce(mergeFieldSets),
  };
  const managedFields = [ours, ...entries.filter((entry) => !odos.includes(entry))];
  await platform.patch(refOf(live), { metadata: { managedFields } });
}

export function isOwnedByDeployment({ metadata }: KubeObject): boolean {
  return !!metadata.ownerReferences?.some(({ kind }) => kind === TYPES.deployment.kind);
}

/** An S2I component of odo 2 ran as a DeploymentConfig. */
export function isWorkloadOwner({ kind }: OwnerReference): boolean {
  return kind === TYPES.deployment.kind || kind === 'DeploymentConfig';
}

/** Removes the owner reference to the workload, by which odo 2 and 3 had a claim deleted along with it. */
export function releaseFromWorkload(platform: Platform, object: KubeObject, labels?: Labels): Promise<KubeObject> {
  const others = object.metadata.ownerReferences?.filter((owner) => !isWorkloadOwner(owner)) ?? [];
  return platform.patch(refOf(object), { metadata: { labels, ownerReferences: others.length > 0 ? others : null } });
}
