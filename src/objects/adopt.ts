import { isRecord } from '../base/data.js';
import { refOf, TYPES, type KubeObject, type Labels, type ManagedFields, type OwnerReference } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';

export function mergeFieldSets(first: unknown, second: unknown): unknown {
  if (!isRecord(first) || !isRecord(second)) return first ?? second;
  const keys = new Set([...Object.keys(first), ...Object.keys(second)]);
  return Object.fromEntries([...keys].map((key) => [key, mergeFieldSets(first[key], second[key])]));
}

/** The field manager of odo 2 and 3 is the name of their executable, such as `odo-linux-amd64`. */
export function isOdoManager(manager: string): boolean {
  return manager.startsWith('odo');
}

function entriesOf(live: KubeObject, isMeant: (manager: string) => boolean): ManagedFields[] {
  return (live.metadata.managedFields ?? []).filter(
    ({ manager = '', subresource }) => isMeant(manager) && !subresource,
  );
}

/** Makes the fields of some managers those of another, as if it had applied them. */
export async function moveFields(
  platform: Platform,
  live: KubeObject,
  isMoved: (manager: string) => boolean,
  manager: string,
): Promise<void> {
  const moved = entriesOf(live, isMoved);
  if (moved.length === 0) return;
  const merged = {
    manager,
    operation: 'Apply',
    apiVersion: live.apiVersion,
    fieldsType: 'FieldsV1',
    fieldsV1: moved.map(({ fieldsV1 }): unknown => fieldsV1).reduce(mergeFieldSets),
  };
  const others = live.metadata.managedFields?.filter((entry) => !moved.includes(entry)) ?? [];
  await platform.patch(refOf(live), { metadata: { managedFields: [merged, ...others] } });
}

/** Takes ownership of the fields that odo 2 or 3 set with plain updates, so that an apply can remove them. */
export async function takeOverFields(platform: Platform, live: KubeObject): Promise<void> {
  if (entriesOf(live, isOdoManager).some(({ operation }) => operation === 'Update'))
    await moveFields(platform, live, isOdoManager, 'odo');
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
